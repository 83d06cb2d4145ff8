using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wavegraph.Numerics;

namespace Wavegraph.Signal.Selection;

/// <summary>Averages each link's subcarriers so that a path of a given length adds in phase.</summary>
/// <remarks>
/// In power, an echo beats against the still paths at plus and minus its Doppler. Its path is the longer one, so the true sign
/// lies at a positive delay and the false one at a negative delay. After signal.power-change this node therefore gives Doppler a sign.
/// </remarks>
[Node("signal.steer-delay", Prompt = true), Gives(Facts.TrueDoppler)]
public sealed class SteerDelay : Transform<CsiFrame, CsiFrame>
{
    // A wide band resolves the echo, whose path is some metres longer than the direct one.
    private const double Shortest = 4;

    private (float[] Cos, float[] Sin)[] beams = [];

    /// <summary>The length of the favoured path. With none, what 'turns' gives, and at least 4 m.</summary>
    [Parameter(Unit = "m", Min = -10_000, Max = 10_000)]
    public double? Path { get; init; }

    /// <summary>How far that path's phase turns across the band: 0.7 is 12 m at 20 MHz. A narrow band tells the two signs apart best from 0.7 to 1, though the echo is nearer.</summary>
    [Parameter(Min = 0.01, Max = 100)]
    public double Turns { get; init; } = 0.7;

    /// <summary>How many paths are favoured, a column each, evenly spaced about 'path'. Several seldom fade at once.</summary>
    [Parameter(Min = 1, Max = 64)]
    public int Count { get; init; } = 1;

    protected override StreamHeader Open(StreamHeader input)
    {
        var site = input.GetSite();
        var offsets = site.OffsetsHz;
        if (offsets.Distinct().Count() < 2)
            throw new InputException("A delay shows only across a band, and the frames have one frequency. Give it all the subcarriers.");
        var path = Path ?? Math.Max(Shortest, Turns * Site.LightSpeed / (offsets.Max() - offsets.Min()));
        double[] paths = [.. Enumerable.Range(0, Count).Select(beam => path * (2 * beam + 1) / Count)];
        float[] Weights(double length, Func<double, double> part) =>
            [.. offsets.Select(offset => (float)(part(Math.Tau * offset * length / Site.LightSpeed) / offsets.Count))];
        beams = [.. paths.Select(length => (Weights(length, Math.Cos), Weights(length, Math.Sin)))];
        var header = input.WithFramesOf(site with { OffsetsHz = [.. Enumerable.Repeat(BandMean.Narrowed(site).OffsetsHz[0], Count)] });
        return Count == 1 ? header : header with { Axes = [header.Axes[0], new("path", "m", paths)] };
    }

    [MethodImpl(Simd.Hot)]
    protected override void Process(CsiFrame message, Output<CsiFrame> output)
    {
        var frame = CsiFrame.Create(message.Links, Count, out var real, out var imaginary);
        for (var at = 0; at < real.Length; at++)
        {
            var (link, (cos, sin)) = (at / Count, beams[at % Count]);
            var (across, up) = (Vector256<float>.Zero, Vector256<float>.Zero);
            for (var i = 0; i < cos.Length; i += Simd.Lanes)
            {
                var (x, y) = (Simd.Load(message.RealOf(link), i), Simd.Load(message.ImaginaryOf(link), i));
                var (c, s) = (Simd.Load(cos, i), Simd.Load(sin, i));
                (across, up) = (across + x * c - y * s, up + x * s + y * c);
            }

            (real[at], imaginary[at]) = (Vector256.Sum(across), Vector256.Sum(up));
        }

        output.Send(frame);
    }
}
