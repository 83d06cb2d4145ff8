using System.Runtime.CompilerServices;
using Wavegraph.Algorithms.Numerics;

namespace Wavegraph.Io.Captures;

/// <summary>Turns a radio's clock, which may step back or glitch, into times that start at 0 and never decrease.</summary>
internal sealed class SteadyClock
{
    private double origin = double.NaN,
        latest,
        interval;

    /// <summary>How often the clock was out of order.</summary>
    public long Steps { get; private set; }

    /// <summary>The time of a reading. The one after it tells a lone bad stamp from a clock that was reset.</summary>
    [MethodImpl(Simd.Hot)]
    public double TimeOf(double reading, double? following)
    {
        if (double.IsNaN(origin))
            origin = reading;
        var (time, next) = (reading - origin, following - origin);
        if (next >= latest && (time < latest || time > next))
        {
            Steps++;
            time = Math.Min(latest + interval, (latest + next.Value) / 2);
        }
        else if (time < latest)
        {
            Steps++;
            time = latest + interval;
            origin = reading - time;
        }

        (interval, latest) = (time - latest, time);
        return time;
    }
}
