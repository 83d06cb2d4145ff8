using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wavegraph.Algorithms.Numerics;

namespace Wavegraph.Signal;

/// <summary>Averages each link's subcarriers so that a path of a given length adds in phase.</summary>
/// <remarks>
/// In power, an echo beats against the still paths at plus and minus its Doppler. Its path is the longer one, so the true sign
/// lies at a positive delay and the false one at a negative delay. After signal.power-change this node therefore gives Doppler a sign.
/// </remarks>
[Node("signal.steer-delay")]
public sealed class SteerDelay : Transform<CsiFrame, CsiFrame>
{
    // Of a turn across the band. A narrow band tells the two signs apart best here, though the echo is nearer.
    private const double BestTurn = 0.7;

    // A wide band resolves the echo, whose path is some metres longer than the direct one.
    private const double Shortest = 4;

    private float[] cos = [],
        sin = [];

    /// <summary>The length of the favoured path. With none, what suits the band: 12 m for 20 MHz, 6 m for 40 MHz and 4 m beyond.</summary>
    [Parameter(Unit = "m", Min = -10_000, Max = 10_000)]
    public double? Path { get; init; }

    protected override StreamHeader Open(StreamHeader input)
    {
        var site = input.GetSite();
        var offsets = site.OffsetsHz;
        if (offsets.Distinct().Count() < 2)
            throw new InputException("A delay shows only across a band, and the frames have one frequency. Give it all the subcarriers.");
        var path = Path ?? Math.Max(Shortest, BestTurn * Site.LightSpeed / (offsets.Max() - offsets.Min()));
        var angles = offsets.Select(offset => Math.Tau * offset * path / Site.LightSpeed).ToList();
        cos = [.. angles.Select(angle => (float)(Math.Cos(angle) / angles.Count))];
        sin = [.. angles.Select(angle => (float)(Math.Sin(angle) / angles.Count))];
        return input.WithFramesOf(BandMean.Narrowed(site));
    }

    [MethodImpl(Simd.Hot)]
    protected override void Process(CsiFrame message, Output<CsiFrame> output)
    {
        var frame = CsiFrame.Create(message.Links, 1, out var real, out var imaginary);
        for (var link = 0; link < message.Links; link++)
        {
            var (across, up) = (Vector256<float>.Zero, Vector256<float>.Zero);
            for (var i = 0; i < cos.Length; i += Simd.Lanes)
            {
                var (x, y) = (Simd.Load(message.RealOf(link), i), Simd.Load(message.ImaginaryOf(link), i));
                var (c, s) = (Simd.Load(cos, i), Simd.Load(sin, i));
                (across, up) = (across + x * c - y * s, up + x * s + y * c);
            }

            (real[link], imaginary[link]) = (Vector256.Sum(across), Vector256.Sum(up));
        }

        output.Send(frame);
    }
}
