using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wavegraph.Numerics;

namespace Wavegraph.Localization.Walkers;

/// <summary>Finds each walker's place and velocity in a window, from the angles and Doppler shifts at several arrays.</summary>
/// <remarks>
/// Each array sees its own glint of a body, so phases count within an array, and the arrays' scores are averaged. The best walker's
/// echoes are taken out, all are fitted again, and the search repeats. Places are those of the body's axis. A detection's weight is its
/// score, from 0 to 2.3. Give it windows of about 0.1 s. Frames with several subcarriers are averaged.
/// </remarks>
[
    Node("localization.walkers", Prompt = true, Stateless = true),
    Needs(Facts.CoherentAcrossAntennas, Facts.CoherentOverTime, Facts.EvenlySampled, Facts.StaticRemoved)
]
public sealed class WalkerLocator : Transform<CsiWindow, Detections>
{
    private const int FewestFrames = 4,
        MostFrames = 1024,
        MostClimbs = 60;

    // The climb ends at this share of the coarse search's steps.
    private const float Finest = 1f / 32;

    private readonly List<Fitted> found = [];
    private Subarray[] subarrays = [];
    private WalkerScan scan = null!;
    private float[] real = [],
        imaginary = [];
    private int hearing;

    /// <summary>The same walkers with their velocities.</summary>
    public Output<Detections> Sightings { get; } = new();

    /// <summary>The least score of a walker. A low score is about the echo's share of the power that the others leave.</summary>
    [Parameter(Min = 0.001, Max = 2.3)]
    public double MinScore { get; init; } = 0.15;

    /// <summary>The distance from a body's axis to the surface that gives the echo.</summary>
    [Parameter(Unit = "m", Min = 0, Max = 1)]
    public double BodyRadius { get; init; } = 0.15;

    /// <summary>The least distance between two people. Nearer echoes are one person's limbs.</summary>
    [Parameter(Unit = "m", Min = 0.01, Max = 100)]
    public double MinSeparation { get; init; } = 0.45;

    /// <summary>An echo within twice 'minSeparation' of another is a limb too, if it has under this share of that one's power.</summary>
    [Parameter(Min = 0, Max = 1)]
    public double LimbShare { get; init; } = 0.15;

    /// <summary>The most people in a window.</summary>
    [Parameter(Min = 1, Max = 100)]
    public int MaxPeople { get; init; } = 8;

    /// <summary>The greatest speed that is searched.</summary>
    [Parameter(Unit = "m/s", Min = 0.01, Max = 20)]
    public double MaxSpeed { get; init; } = 1.7;

    /// <summary>Antennas this near to the first of an array belong to it.</summary>
    [Parameter(Unit = "wavelengths", Min = 0, Max = 1e4)]
    public double Aperture { get; init; } = 5;

    /// <summary>The spacing of the coarse search. It must be less than the width of an array's beam.</summary>
    [Parameter(Unit = "m", Min = 0.01, Max = 10)]
    public double Step { get; init; } = 0.15;

    /// <summary>How often all walkers are fitted again, each with the others taken out, after one is added.</summary>
    [Parameter(Min = 0, Max = 100)]
    public int Refits { get; init; } = 2;

    /// <summary>The share of the power taken out that still counts as noise, since no body is one point.</summary>
    [Parameter(Min = 0, Max = 1)]
    public double Leakage { get; init; } = 0.1;

    protected override StreamHeader Open(StreamHeader input)
    {
        var (site, times) = (input.GetSite(), input.Axes[0].Values);
        if (site.Links.Any(link => link.Transmitter is null))
            throw new InputException("A body's echo needs a fixed transmitter, and the site has none. List it under \"transmitters\".");
        if (times.Count is < FewestFrames or > MostFrames)
            throw new InputException(
                $"It takes windows of {FewestFrames} to {MostFrames} frames, not {times.Count}. Change their 'length'."
            );
        var (wavelength, interval) = (BandMean.Wavelength(site), times[1] - times[0]);
        subarrays = Subarray.Of(site, Aperture * wavelength, times.Count, interval, BodyRadius, Leakage);
        if (subarrays.Length < 2)
        {
            throw new InputException(
                $"All {site.Links.Count} antennas form one array, which gives a direction and no place. "
                    + "Use arrays on two or more sides of the area."
            );
        }

        scan = new(new(site.Area, Step), MaxSpeed, wavelength, times.Count, interval);
        (real, imaginary) = (new float[site.Links.Count], new float[site.Links.Count]);
        return Sightings.Header = input with { Axes = [] };
    }

    protected override void Process(CsiWindow message, Output<Detections> output)
    {
        for (var frame = 0; frame < message.Frames.Count; frame++)
        {
            BandMean.Write(message.Frames[frame], real, imaginary);
            foreach (var subarray in subarrays)
                subarray.Take(frame, real, imaginary);
        }

        found.Clear();
        hearing = subarrays.Count(subarray => !subarray.IsSilent);
        for (var search = 0; hearing > 1 && found.Count < MaxPeople && search < 2 * MaxPeople; search++)
        {
            if (!TryAdd())
                break;
        }

        var walkers = found.FindAll(fit => fit.Score >= MinScore && !found.Exists(body => IsLimb(fit, body)));
        output.Send(new([.. walkers.Select(fit => new Detection(fit.Walker.X, fit.Walker.Y, Weight: fit.Score))]));
        Sightings.Send(
            new([
                .. walkers.Select(fit => new Detection(fit.Walker.X, fit.Walker.Y, Weight: fit.Score)
                {
                    Velocity = (fit.Walker.Z, fit.Walker.W),
                }),
            ])
        );
    }

    /// <summary>Adds the best walker in what is left, and says whether there may be more.</summary>
    private bool TryAdd()
    {
        if (scan.Best(subarrays, [.. found.Select(fit => fit.Walker)], (float)MinSeparation) is not { } start)
            return false;
        found.Add(new(start, 0, new Vector2[subarrays.Length]));
        Fit(found.Count - 1, keepApart: false);
        if (!IsApart(found[^1].Walker, found.Count - 1))
        {
            // It climbed onto someone, so it is a limb. Its echo stays out, and the search goes on.
            var limb = found[^1];
            found.RemoveAt(found.Count - 1);
            return limb.Score >= MinScore;
        }

        for (var round = 0; round < Refits && found.Count > 1; round++)
        {
            for (var i = 0; i < found.Count; i++)
                Fit(i, keepApart: true);
        }

        return found[^1].Score >= MinScore;
    }

    [MethodImpl(Simd.Hot)]
    private void Fit(int index, bool keepApart)
    {
        var (walker, _, amplitudes) = found[index];
        for (var i = 0; i < subarrays.Length; i++)
            subarrays[i].Add(walker, amplitudes[i]);
        var (best, reach) = (Score(new(walker))[0], 0.5f);
        for (var climb = 0; climb < MostClimbs && reach >= Finest; climb++)
        {
            var around = EightWalkers.Around(walker, reach * scan.Step);
            var (scores, before) = (Score(around), best);
            for (var lane = 0; lane < Simd.Lanes; lane++)
            {
                if (scores[lane] > best && (!keepApart || IsApart(around[lane], index)))
                    (best, walker) = (scores[lane], around[lane]);
            }

            if (best == before)
                reach /= 2;
        }

        for (var i = 0; i < subarrays.Length; i++)
            amplitudes[i] = subarrays[i].TakeOut(walker);
        found[index] = new(walker, best, amplitudes);
    }

    private bool IsLimb(Fitted fit, Fitted body) => body.DistanceTo(fit.Walker) < 2 * MinSeparation && fit.Power < LimbShare * body.Power;

    private bool IsApart(Vector4 walker, int index)
    {
        for (var other = 0; other < found.Count; other++)
        {
            if (other != index && found[other].DistanceTo(walker) < MinSeparation)
                return false;
        }

        return true;
    }

    [MethodImpl(Simd.Hot)]
    private Vector256<float> Score(in EightWalkers walkers)
    {
        var sum = Vector256<float>.Zero;
        foreach (var subarray in subarrays)
            sum += subarray.Score(walkers);
        return sum / hearing;
    }

    /// <summary>A walker, and the amplitude with which its echo was taken out of each subarray.</summary>
    private sealed record Fitted(Vector4 Walker, float Score, Vector2[] Amplitudes)
    {
        public float Power => Amplitudes.Sum(amplitude => amplitude.LengthSquared());

        public float DistanceTo(Vector4 other) => (Walker - other).AsVector2().Length();
    }
}
