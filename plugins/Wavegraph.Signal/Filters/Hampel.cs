using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wavegraph.Numerics;

namespace Wavegraph.Signal.Filters;

/// <summary>Replaces a value that lies far from the median of its neighbours in time by that median (the Hampel filter).</summary>
/// <remarks>Real and imaginary parts are judged apart. The first and last frames, and links with a loss in the window, pass as they are.</remarks>
[Node("signal.hampel"), Needs(Facts.CoherentOverTime)]
public sealed class Hampel : Transform<CsiFrame, CsiFrame>
{
    // The median absolute deviation of Gaussian noise, times this, is its standard deviation.
    private const float ToDeviation = 1.4826f;

    private readonly List<Timed<CsiFrame>> window = [];
    private Vector256<float>[] sorted = [];

    /// <summary>The frames on each side that a value is compared with.</summary>
    [Parameter(Unit = "frames", Min = 1, Max = 50)]
    public int Reach { get; init; } = 3;

    /// <summary>How many standard deviations from the median make an outlier.</summary>
    [Parameter(Min = 0)]
    public double Threshold { get; init; } = 3;

    protected override StreamHeader Open(StreamHeader input)
    {
        sorted = new Vector256<float>[2 * Reach + 1];
        return input;
    }

    protected override void Process(CsiFrame message, Output<CsiFrame> output)
    {
        window.Add(new(Time, message));
        if (window.Count <= Reach)
            output.Send(message);
        if (window.Count < sorted.Length)
            return;
        var frame = CsiFrame.Create(message.Links, message.Subcarriers, out var real, out var imaginary);
        Clean(real, isReal: true);
        Clean(imaginary, isReal: false);
        output.Send(frame, window[Reach].Time);
        window.RemoveAt(0);
    }

    protected override void Finish()
    {
        foreach (var (time, frame) in window.Skip(Reach))
            Out.Send(frame, time);
    }

    [MethodImpl(Simd.Hot)]
    private void Clean(Span<float> into, bool isReal)
    {
        Span<float> lanes = stackalloc float[Simd.Lanes];
        for (var at = 0; at < into.Length; at += Simd.Lanes)
        {
            for (var i = 0; i < sorted.Length; i++)
                sorted[i] = Simd.Load(isReal ? window[i].Value.Real : window[i].Value.Imaginary, at);
            var (value, median) = (sorted[Reach], Median());
            for (var i = 0; i < sorted.Length; i++)
                sorted[i] = Vector256.Abs(sorted[i] - median);
            var isOutlier = Vector256.GreaterThan(Vector256.Abs(value - median), Median() * (ToDeviation * (float)Threshold));
            Vector256.ConditionalSelect(isOutlier, median, value).CopyTo(lanes);
            lanes[..Math.Min(Simd.Lanes, into.Length - at)].CopyTo(into[at..]);
        }
    }

    /// <summary>Sorts eight columns at once, as far as the middle. A NaN spreads to it, and no comparison with that holds.</summary>
    [MethodImpl(Simd.Hot)]
    private Vector256<float> Median()
    {
        for (var i = 0; i <= Reach; i++)
        {
            for (var j = i + 1; j < sorted.Length; j++)
                (sorted[i], sorted[j]) = (Vector256.Min(sorted[i], sorted[j]), Vector256.Max(sorted[i], sorted[j]));
        }

        return sorted[Reach];
    }
}
