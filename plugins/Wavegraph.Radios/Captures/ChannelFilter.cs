using Wavegraph.Formats;

namespace Wavegraph.Radios.Captures;

/// <summary>
/// Keeps a radio's frames to one channel at a time. It follows a move to a channel of about the same wavelength, after a gap that
/// restarts every filter, and leaves any other channel out.
/// </summary>
internal sealed class ChannelFilter(Capture capture, NodeContext context)
{
    // Speeds are then wrong by less than this share. It spans the 2.4 GHz band.
    private const double SameWavelength = 0.035;

    // Longer than resampling bridges.
    private const double Settling = 0.6;

    private readonly double nominal = capture.Main.CarrierHz;
    private readonly HashSet<double> told = [];
    private double current = capture.Main.CarrierHz,
        lastKept = double.NegativeInfinity;

    /// <summary>The carrier of a site's frames. The captures' own decides, where they give one.</summary>
    public static double? Carrier(double? stated, IReadOnlyList<Capture> captures, NodeContext context)
    {
        if (captures.Where(capture => capture.CarrierHz is not null).ToList() is not [{ CarrierHz: { } carrier }, ..] tuned)
            return stated;
        var listed = string.Join(", ", tuned.Select(capture => $"{capture.Name} on {Megahertz(capture.Main.CarrierHz)}"));
        if (!tuned.TrueForAll(capture => AreNear(capture.Main.CarrierHz, carrier)))
            throw new InputException($"The radios are on different channels: {listed}. Tune all to the sender's, and capture again.");
        if (tuned.Exists(capture => capture.CarrierHz != carrier))
            context.Warn($"The radios are on different channels: {listed}. They may not hear one sender. Tune all to the sender's.");
        return new CapturedChannel(carrier).Overrule(stated, context);
    }

    public bool Keeps(double time, CsiPacket packet)
    {
        var carrier = packet.CarrierHz;
        if (carrier > 0 && current > 0 && carrier != current && !Follows(time, carrier))
        {
            context.Count("otherChannelPackets");
            return false;
        }

        lastKept = time;
        return true;
    }

    private static bool AreNear(double one, double other) => Math.Abs(one / other - 1) <= SameWavelength;

    private static string Megahertz(double hertz) => $"{hertz / 1e6:0.#} MHz";

    private bool Follows(double time, double carrier)
    {
        if (told.Add(carrier))
            context.Warn(
                $"{capture.Name} is mostly on the channel at {Megahertz(nominal)}, and at {time:0.#} s has packets at {Megahertz(carrier)}. "
                    + (AreNear(carrier, nominal) ? $"A lasting change is followed after {Settling} s. " : "Those are left out. ")
                    + "Fix the sender's channel."
            );
        if (!AreNear(carrier, nominal) || time - lastKept < Settling)
            return false;
        current = carrier;
        return true;
    }
}
