using System.Runtime.CompilerServices;
using Wavegraph.Numerics;

namespace Wavegraph.Signal.Resampling;

/// <summary>Puts frames on an even grid of times, interpolating each link linearly across jitter and lost packets.</summary>
/// <remarks>A frame waits until every link has been heard after it, or for maxGap at most.</remarks>
[Node("signal.resample"), Needs(Facts.CoherentOverTime), Gives(Facts.EvenlySampled)]
public sealed class Resample : Transform<CsiFrame, CsiFrame>
{
    private Resampler resampler = null!;

    /// <summary>Frames a second. With none, the input's nominal rate.</summary>
    [Parameter(Unit = "Hz", Min = 0.01, Max = 100_000)]
    public double? Rate { get; init; }

    /// <summary>A link that is silent for longer is marked as lost, not interpolated. One usual interval is always bridged.</summary>
    [Parameter(Unit = "s", Min = 0.001, Max = 10)]
    public double MaxGap { get; init; } = 0.5;

    protected override StreamHeader Open(StreamHeader input)
    {
        var (rate, (links, subcarriers)) = (Rate ?? input.GetRate(), input.GetFrameShape());
        resampler = new(rate, Math.Max(MaxGap, 1.5 / input.Rate ?? 0), links, subcarriers, Out.Send);
        return (
            input.Rate * 1.1 < rate && input.FindPart<Interpolated>() is null ? input.WithPart(new Interpolated(input.Rate!.Value)) : input
        ) with
        {
            Rate = rate,
        };
    }

    [MethodImpl(Simd.Hot)]
    protected override void Process(CsiFrame message, Output<CsiFrame> output) => resampler.Add(message, Time);

    protected override void Advance(double time) => Out.Advance(resampler.Earliest(time));

    protected override void Finish() => resampler.Flush();
}
