using System.Diagnostics;

namespace Wavegraph.Editor.Running;

/// <summary>How far the sources may read: without limit, with the clock, or to a point where the run is paused.</summary>
internal sealed class Pace(bool isRealSpeed)
{
    private const double StepSeconds = 0.2;

    private volatile Mark mark = new(0, Stopwatch.GetTimestamp(), IsPaused: true);

    public bool IsPaused => mark.IsPaused;

    public double Horizon()
    {
        var (signal, since, isPaused) = mark;
        return isPaused ? signal
            : isRealSpeed ? signal + Stopwatch.GetElapsedTime(since).TotalSeconds
            : double.PositiveInfinity;
    }

    public void Resume(double reached) => mark = new(reached, Stopwatch.GetTimestamp(), IsPaused: false);

    public void Pause(double reached) => mark = new(reached, 0, IsPaused: true);

    public void Step(double reached) => Pause(Math.Max(reached, IsPaused ? mark.Signal : 0) + StepSeconds);

    private sealed record Mark(double Signal, long Since, bool IsPaused);
}
