using System.Diagnostics;

namespace Wavegraph.Io.Sources;

/// <summary>Holds each message of a file back until its time has come. A graph that is too slow falls behind, and loses nothing.</summary>
internal sealed class Pace(double speed, NodeContext context)
{
    private readonly Stopwatch clock = new();
    private double origin;

    public Feed<T> Hold<T>(Feed<T> feed)
        where T : class, IMessage => feed with { Messages = Held(feed.Messages) };

    private IEnumerable<Timed<T>> Held<T>(IEnumerable<Timed<T>> messages)
        where T : class, IMessage
    {
        // An empty buffer serves as the bell that wakes the graph.
        var bell = context.CreateLiveBuffer<T>(1, Overflow.DropNewest);
        using var alarm = new Timer(_ => bell.Complete());
        foreach (var message in messages)
        {
            while (!message.IsIdle && SecondsUntil(message.Time) is > 0 and var wait)
            {
                alarm.Change((int)Math.Ceiling(1000 * Math.Min(wait, 1)), Timeout.Infinite);
                yield return new(message.Time, null!);
            }

            yield return message;
        }
    }

    private double SecondsUntil(double time)
    {
        if (!clock.IsRunning)
        {
            origin = time;
            clock.Start();
        }

        return (time - origin) / speed - clock.Elapsed.TotalSeconds;
    }
}
