using Wavegraph.Formats;
using Wavegraph.Scenes;

namespace Wavegraph.RoundTrip.Emulator;

/// <summary>A node that plays a scene's ring somewhere, and sends the truth as it goes.</summary>
public abstract class RingSource : Source<Tracks>
{
    private RingEmulator emulator = null!;
    private long reported;

    /// <summary>The scene, which has a "ring".</summary>
    [Parameter(IsPath = true, Option = "input")]
    public string? Input { get; init; }

    /// <summary>A site.json that stands in for the scene's own.</summary>
    [Parameter(IsPath = true, Option = "site")]
    public string? Site { get; init; }

    /// <summary>The scene that is played when no input is given.</summary>
    [Parameter(IsPath = true)]
    public string? Example { get; init; }

    private protected RingWorld Load()
    {
        var path = Input ?? Example ?? throw new InputException("The graph has no scene to play. Give --input SCENE.json.");
        return new(SceneFile.Load(path, Site, Context));
    }

    /// <summary>The truth. Reading it hands every report up to its time to <paramref name="emit"/>.</summary>
    private protected Feed<Tracks> Play(RingWorld world, Action<double, Datagram> emit)
    {
        var truth = new RingRecording(world, Context).Truth();
        emulator = new(world, world.Settings.Overhear);
        return truth with { Messages = Interleave(truth.Messages, emulator.Run(Context.Progress), emit) };
    }

    protected override void Finish() =>
        Context.Note(
            $"The devices made {reported} reports, and count {emulator.Requests.Completed} answered requests and {emulator.Requests.TimedOut} timeouts."
        );

    private IEnumerable<Timed<Tracks>> Interleave(
        IEnumerable<Timed<Tracks>> truth,
        IEnumerable<Timed<Datagram>> reports,
        Action<double, Datagram> emit
    )
    {
        using var next = truth.GetEnumerator();
        var hasNext = next.MoveNext();
        foreach (var (time, datagram) in reports)
        {
            for (; hasNext && next.Current.Time <= time; hasNext = next.MoveNext())
                yield return next.Current;
            emit(time, datagram);
            reported++;
        }

        for (; hasNext; hasNext = next.MoveNext())
            yield return next.Current;
    }
}
