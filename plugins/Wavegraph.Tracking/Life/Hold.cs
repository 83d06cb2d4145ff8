using Wavegraph.Estimation;

namespace Wavegraph.Tracking.Life;

/// <summary>Holds someone in their place while a sensor that sees only motion has lost them, and says of each track whether it moves.</summary>
/// <remarks>
/// A track is held if it had walked, and ended away from the site's exits and from the other tracks. A new track that starts within reach
/// takes over its id. While others move, who may only hide it, it is shown after 2 s. With no area in the site nothing is held. Ids are given anew, from 1.
/// </remarks>
[Node("tracking.hold", Prompt = true)]
public sealed class Hold : Transform<Tracks, Tracks>
{
    // In metres: a walk, and how near another track is the same person.
    private const double Walk = 1,
        Same = 0.6;

    // In metres a second. A track starts to move at the first, and stops at half of it.
    private const double LeastSpeed = 0.15;

    // In metres a second and in seconds: how fast and for how long someone may have gone on while others hid them.
    private const double Pace = 1,
        Unseen = 2;

    private readonly List<Person> people = [];
    private Exits? exits;
    private int lastId;

    /// <summary>For how long someone who has stopped is held with no sign of them.</summary>
    [Parameter(Unit = "s", Min = 0, Max = 1e6)]
    public double MaxStay { get; init; } = 120;

    /// <summary>How near to a held place a new track must start.</summary>
    [Parameter(Unit = "m", Min = 0.001, Max = 1000)]
    public double Gate { get; init; } = 1;

    protected override StreamHeader Open(StreamHeader input)
    {
        exits = input.FindPart<Site>() is { KnownArea: not null } site ? new(site) : null;
        return input;
    }

    protected override void Process(Tracks message, Output<Tracks> output)
    {
        Track[] tracks = [.. message.Items.Where(track => double.IsFinite(track.X + track.Y + track.Vx + track.Vy)).DistinctBy(track => track.Id)];
        Adopt(tracks);
        var shown = new List<Track>();
        foreach (var person in people.ToList())
        {
            if (Array.Find(tracks, track => track.Id == person.Source) is { } track)
                shown.Add(Follow(person, track));
            else if (Held(person, tracks) is { } held)
                shown.Add(held);
            else if (Time - person.SeenAt >= Unseen)
                people.Remove(person);
        }

        output.Send(new(shown));
    }

    private static double Apart(Track one, Track other) => double.Hypot(one.X - other.X, one.Y - other.Y);

    private void Adopt(Track[] tracks)
    {
        var born = Array.FindAll(tracks, track => !people.Exists(person => person.Source == track.Id));
        Person[] lost = [.. people.Where(person => !Array.Exists(tracks, track => track.Id == person.Source))];
        var heirs =
            born.Length == 0
                ? []
                : Hungarian.Within(Gate + Pace * Unseen, born, lost, (track, person) =>
                    Apart(track, person.Latest) + Pace * Math.Max(Unseen - (Time - person.SeenAt), 0)
                );
        foreach (var (track, heir) in born.Zip(heirs))
        {
            if (heir == Hungarian.Unassigned)
                people.Add(
                    new(++lastId, track, new(exits, MaxStay))
                    {
                        Source = track.Id,
                        Latest = track,
                        SeenAt = Time,
                    }
                );
            else
                lost[heir].Source = track.Id;
        }
    }

    private Track Follow(Person person, Track track)
    {
        var speed = double.Hypot(track.Vx, track.Vy);
        var isMoving = track.IsMoving
            ?? (track.HasVelocity ? speed > (person.Latest.IsMoving == true ? LeastSpeed / 2 : LeastSpeed) : null);
        (person.Latest, person.SeenAt) = (track with { Id = person.Id, IsMoving = isMoving }, Time);
        person.WasADouble = false;
        person.HasWalked |= Apart(track, person.First) > Walk;
        person.Life.Seen(Time, person.Latest, isMoving != false);
        return person.Latest;
    }

    private Track? Held(Person person, Track[] tracks)
    {
        var isRecent = Time - person.SeenAt < Unseen;
        person.WasADouble |= isRecent && Array.Exists(tracks, track => Apart(track, person.Latest) < Same);
        if (exits is null || MaxStay == 0 || !person.HasWalked || person.WasADouble || (isRecent && tracks.Length > 0))
            return null;
        return person.Life.Unseen(Time, isThere: null) is { } held
            ? held.Widened(Same / 3) with
            {
                Vx = 0,
                Vy = 0,
                IsMoving = false,
            }
            : null;
    }

    private sealed record Person(int Id, Track First, TrackLife Life)
    {
        /// <summary>The id that the input gives them.</summary>
        public required int Source { get; set; }

        public required Track Latest { get; set; }

        public required double SeenAt { get; set; }

        public bool WasADouble { get; set; }

        public bool HasWalked { get; set; }
    }
}
