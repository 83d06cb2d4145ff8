using System.Runtime.CompilerServices;
using Wavegraph.Numerics;

namespace Wavegraph.RoundTrip.Cancellation;

/// <summary>
/// The phase that one exchange's carrier offset gathers while the time from request to response jitters. It is summed from
/// record to record, so it crosses gaps unaided and never meets the huge offset between the two clocks.
/// </summary>
internal sealed class JitterPhase(double carrier, int window)
{
    private readonly float[] offsets = new float[window];
    private double sum,
        lastLag,
        lastTime,
        turns;
    private int count,
        next;

    /// <summary>The phase in turns, given the asker's receive time less the responder's and the carrier offset that the asker read.</summary>
    [MethodImpl(Simd.Inline)]
    public double Next(double time, double lag, float offset)
    {
        var isFirst = count == 0;
        (sum, offsets[next]) = (sum + offset - offsets[next], offset);
        (count, next) = (Math.Min(count + 1, window), next + 1 < window ? next + 1 : 0);

        // One crystal drives a device's clock and its carrier, so the offset also tells how fast the two clocks part.
        var mean = sum / count;
        if (!isFirst)
            turns += mean * (lag - lastLag + mean / carrier * (time - lastTime));
        (lastLag, lastTime) = (lag, time);
        return turns -= Math.Round(turns);
    }
}
