using Wavegraph.Estimation;

namespace Wavegraph.Tracking.Direct;

/// <summary>Refines a transmitter's track by the carrier phase at anchors that share time and frequency, with a fixed delay.</summary>
/// <remarks>
/// It fits one smooth path, a height and each anchor's cable error to all frames within the lag and the memory. Each anchor's phase
/// may be anything, and may drift slowly. The guide gives only the start of the search, and its velocities matter most.
/// </remarks>
[Node("tracking.direct-smoother"), Needs(Facts.CoherentOverTime, Facts.EvenlySampled)]
public sealed class DirectSmoother : Transform<CsiFrame, Tracks>
{
    // A guide that has said nothing for more seconds than this has lost the transmitter.
    private const double StaleGuide = 1;

    // The share of the echoes' error that is left when the phase ties a whole path together.
    private const double EchoesLeft = 0.24;

    private readonly List<CsiFrame> frames = [];
    private FixedLagBuffer<Slice> held = null!;
    private Site site = null!;
    private AnchorBand band = null!;
    private RangeProfiles profiles = null!;
    private Timed<Track>? guide;
    private Point3? start;
    private int sliceFrames;

    /// <summary>A rough track of the transmitter with its velocity, as from tracking.direct-particle-filter.</summary>
    public Input<Tracks> Guide { get; } = new();

    /// <summary>The longest that a track is held back, on top of the guide's own delay.</summary>
    [Parameter(Unit = "s", Min = 0, Max = 120)]
    public double Lag { get; init; } = 20;

    /// <summary>How much of what was already sent is fitted again, since it still says where the path lies.</summary>
    [Parameter(Unit = "s", Min = 1, Max = 120)]
    public double Memory { get; init; } = 15;

    /// <summary>How long an anchor's phase holds. The path can bend four times within it.</summary>
    [Parameter(Unit = "s", Min = 0.2, Max = 10)]
    public double Coherence { get; init; } = 1;

    /// <summary>The density of the random jerk between sudden moves. Less bridges a blocked stretch more stiffly.</summary>
    [Parameter(Unit = "m²/s⁵", Min = 1e-5, Max = 1e6)]
    public double JerkNoise { get; init; } = 0.003;

    /// <summary>The deviation of the transmitter's height, which is taken as steady, about the site's "targetHeight".</summary>
    [Parameter(Unit = "m", Min = 0.0001, Max = 10)]
    public double HeightError { get; init; } = 0.2;

    /// <summary>The deviation of the delay that is left in each anchor's cable.</summary>
    [Parameter(Unit = "m", Min = 0.0001, Max = 10)]
    public double CableError { get; init; } = 0.1;

    /// <summary>The steps of the last fit. With 0 the path is the guide's velocities, added up and laid over its places.</summary>
    [Parameter(Min = 0, Max = 100)]
    public int Passes { get; init; } = 6;

    /// <summary>Whether a stiff path is tried too, which bridges stretches where the guide followed an echo.</summary>
    [Parameter]
    public bool Bridge { get; init; } = true;

    private double SliceSeconds => sliceFrames * band.Interval;

    protected override StreamHeader Open(StreamHeader input)
    {
        site = input.GetSite();
        if (site.Transmitters.Count > 0)
            throw new InputException("The site has a fixed transmitter, and this node follows one that moves. Give \"transmitters\": [].");
        (band, sliceFrames) = (
            AnchorBand.Of(site, input.GetRate()),
            Math.Max(1, (int)Math.Round(Coherence * input.GetRate() / PathSearch.FullWidth))
        );
        profiles = new(site, sliceFrames, DelayDopplerMap.Farthest(site, 2 * site.TargetHeight) + band.PeakWidth);
        held = new(Lag, Memory);
        Guide.OnMessage(Follow);
        return input with { Rate = 1 / SliceSeconds, Axes = [] };
    }

    protected override void Process(CsiFrame message, Output<Tracks> output)
    {
        frames.Add(message);
        if (frames.Count < sliceFrames)
            return;
        var (window, centre) = (new CsiWindow([.. frames], band.Interval), Time - (sliceFrames - 1) * band.Interval / 2);
        frames.Clear();
        if (guide is not { Value: var track, Time: var seen } || Time - seen > StaleGuide)
        {
            Finish();
            output.Send(new([]), centre);
            return;
        }

        profiles.Observe(window);
        var since = centre - seen;
        track = track with { X = track.X + since * track.Vx, Y = track.Y + since * track.Vy };
        held.Add(centre, new(centre, track, [.. site.Links.Select((_, link) => new AnchorSlice(band, profiles, window, link))]));
        if (held.Due(Time + SliceSeconds) is { } until)
            Release(until);
    }

    protected override void Finish()
    {
        if (held.IsWaiting)
            Release(double.PositiveInfinity);
        start = null;
    }

    private void Follow(Tracks message)
    {
        if (message.Items.Count > 1)
            throw new InputException(
                $"The guide has {message.Items.Count} tracks at once, and this node follows one transmitter. Give it that one's."
            );
        guide = message.Items is [var track] && double.IsFinite(track.X + track.Y + track.Vx + track.Vy) ? new(Time, track) : null;
    }

    private void Release(double until)
    {
        var path = new PathSearch(this, site, band, SliceSeconds).Find(held, start);
        var error = EchoesLeft * band.EchoError(site.Links.Count);
        var forgotten = held.Release(until, (at, time) =>
        {
            var (place, velocity) = (path.Place(at), path.Velocity(at));
            Out.Send(
                new([
                    new(held[at].Guide.Id, place.X, place.Y, velocity.X, velocity.Y)
                    {
                        Z = place.Z,
                        IsMoving = velocity.Length() > DirectParticleFilter.LeastSpeed,
                        Covariance = new(error * error, 0, error * error),
                    },
                ]),
                time
            );
        });
        start = forgotten > 0 && held.Count > 0 ? path.Place(forgotten) : start;
    }
}
