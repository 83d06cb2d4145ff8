using System.Runtime.InteropServices;

namespace Wavegraph.Tests.Robustness;

/// <summary>Whether a message is finite, but for the NaN that its port type gives a meaning.</summary>
internal static class Finiteness
{
    private static readonly Axis Floor = Axis.Even("x", "m", 2, 0.1, 4);

    public static bool Holds(IMessage message) =>
        message switch
        {
            CsiFrame frame => Enumerable.Range(0, frame.Links).All(link => IsWholeOrLost(frame, link)),
            CsiWindow window => window.Frames.All(Holds),
            CsiPacket packet => Holds(packet.Csi),
            ReferencePoint point => Holds(point.Frame),
            ArrayCalibration calibration => Holds(calibration.Correction),
            Spectrum spectrum => !spectrum.Power.ToArray().Any(float.IsInfinity),
            Detections scan => scan.Items.All(point =>
                AreFinite(point.X, point.Y, point.Weight) && !double.IsInfinity(point.Z) && !double.IsInfinity(point.Doppler)
            ),
            Tracks tracks => tracks.Items.All(track =>
                AreFinite(track.X, track.Y, track.Vx, track.Vy)
                && !double.IsInfinity(track.Z)
                && (track.Covariance is not { } spread || AreFinite(spread.Xx, spread.Xy, spread.Yy))
            ),
            Evidence evidence => evidence.Map(Floor, Floor).All(log => !float.IsPositiveInfinity(log))
                && evidence.Peaks.All(peak => AreFinite(peak.X, peak.Y)),
            IStorable other => other.ToArrays().Values.All(IsFinite),
            _ => throw new NotSupportedException($"Add {message.GetType().Name} to {nameof(Finiteness)}."),
        };

    private static bool AreFinite(params double[] values) => values.All(double.IsFinite);

    private static bool IsWholeOrLost(CsiFrame frame, int link) =>
        frame.IsLost(link)
            ? frame.RealOf(link).ToArray().All(float.IsNaN)
            : frame.RealOf(link).ToArray().All(float.IsFinite) && frame.ImaginaryOf(link).ToArray().All(float.IsFinite);

    private static bool IsFinite(NdArray array) =>
        array.ElementType switch
        {
            "f8" => AreFinite(array.As<double>().ToArray()),
            "f4" or "c8" => MemoryMarshal.Cast<byte, float>(array.Data.Span).ToArray().All(float.IsFinite),
            _ => true,
        };
}
