using System.Runtime.CompilerServices;
using Wavegraph.Estimation;
using Wavegraph.Numerics;

namespace Wavegraph.Tracking.Doppler;

/// <summary>
/// Tells a walk from a still room. A walker shapes the spectra, and half a second later much the same shape is still there, while
/// that of noise is new in each window. So the two shapes' covariance is 0 for noise, whatever the window. A shape that never
/// changes, as a fan's, is learnt as the room's own.
/// </summary>
internal sealed class DopplerMotion
{
    /// <summary>The usual least covariance of a walk's shapes. Noise stays under 0.35, and a walker gives 1 to 4.</summary>
    public const double Usual = 0.45;

    // A path's rate of change, in metres a second. Slower ones are filtered out with the walls, and no walker gives faster ones.
    private const double Slowest = 0.2,
        Fastest = 3.4,
        CellWidth = 0.4;

    // Of the packet rate. Further out, interpolation has tilted the noise.
    private const double Unbent = 0.35;

    // In seconds: the age of the shape that is compared, and how long one must last to be the room's.
    private const double Earlier = 0.5,
        Steady = 8;

    // In seconds: the memory of the room's shape, and of the mean shape whatever goes on.
    private const double RoomMemory = 5,
        RecentMemory = 2;

    // Of the threshold: a walk goes on down to this share, and one that has just stopped is taken up again at twice that.
    private const double GoingOn = 0.3;

    // Of the threshold. A shape that is any steadier may be a faint walker's, and must not be learnt as the room's.
    private const double Calm = 0.8;

    // In a turn it goes on while the shape itself is marked: by this many thresholds, or by so many times the noise.
    private const double Marked = 1.6,
        OverNoise = 2.5;

    // In seconds: the longest turn, and for how long a walk has just stopped.
    private const double Turn = 1,
        Lately = 3;

    private readonly (int First, int Count)[] cells;
    private readonly IReadOnlyList<int> links;
    private readonly Queue<(double Time, float[] Shape)> shapes = new();
    private readonly float[] flat,
        room,
        recent;
    private readonly double threshold;
    private readonly LineWatch lines;
    private float[]? earlier;
    private double last = double.NaN,
        alike,
        noise = double.NaN,
        moved = double.NegativeInfinity,
        changed = double.NaN;
    private int above;

    /// <param name="spectra">The header of their stream.</param>
    /// <param name="links">The links to use.</param>
    /// <param name="threshold">The least covariance that starts a walk. With 0, something always moves.</param>
    public DopplerMotion(StreamHeader spectra, IReadOnlyList<int> links, double threshold)
    {
        var (bins, wavelength) = (DopplerBins.Of(spectra), spectra.GetSite().Wavelength);
        var fastest = Math.Min(Fastest, Unbent * spectra.FindPart<Interpolated>()?.FromRate * wavelength ?? Fastest);
        cells =
        [
            .. from bin in Enumerable.Range(0, bins.Count)
            let rate = (bins.First + bin * bins.Step) * wavelength
            where Math.Abs(rate) >= Slowest && Math.Abs(rate) < Math.Max(fastest, Slowest + 2 * CellWidth)
            group bin by Math.Sign(rate) * (1 + (int)((Math.Abs(rate) - Slowest) / CellWidth)) into cell
            select (cell.First(), cell.Count()),
        ];
        (this.links, this.threshold) = (links, threshold);
        lines = new(links.Count, Array.ConvertAll(cells, cell => (bins.First + (cell.First + cell.Count / 2.0) * bins.Step) * wavelength));
        (flat, room, recent) = (
            new float[links.Count * cells.Length],
            new float[links.Count * cells.Length],
            new float[links.Count * cells.Length]
        );
    }

    public bool IsMoving { get; private set; }

    /// <summary>Whether the last spectra showed that what had seemed a walk is the room's own.</summary>
    public bool WasTheRoom { get; private set; }

    /// <summary>Takes the next spectra, and says whether someone moves.</summary>
    [MethodImpl(Simd.Hot)]
    public bool Add(double time, Spectrum spectra)
    {
        if (threshold == 0)
            return IsMoving = true;
        var (shape, step) = (ShapeOf(spectra), double.IsNaN(last) ? 0 : time - last);
        while (shapes.TryPeek(out var old) && old.Time <= time - Earlier + 1e-6)
            earlier = shapes.Dequeue().Shape;
        shapes.Enqueue((last = time, shape));
        double Against(float[]? other) => other is null ? 0 : Math.Min(Covariance(shape, other, flat), Covariance(shape, other, room));
        var covariance = Against(earlier);
        var hasJustMoved = time - moved < Lately;
        above = covariance > (hasJustMoved ? 2 * GoingOn : 1) * threshold ? above + 1 : 0;
        alike = covariance > GoingOn * threshold ? time : alike;
        noise = double.IsNaN(noise) ? NoiseIn(shape) : double.Lerp(noise, NoiseIn(shape), Math.Min(step / RoomMemory, 1));
        var isMarked = Against(shape) > Math.Min(Marked * threshold, Math.Max(OverNoise * noise, 2 * GoingOn * threshold));
        IsMoving = IsMoving ? alike == time || (time - alike < Turn && isMarked) : above > 1;
        moved = IsMoving ? time : moved;

        if (!IsMoving)
            lines.Forget();
        if (!IsMoving || lines.Wander(shape, earlier!, step))
            changed = time;
        WasTheRoom = time - changed > Steady;
        Learn(recent, shape, step / RecentMemory);
        if (WasTheRoom)
            recent.CopyTo(room, 0);
        else if (!IsMoving && !hasJustMoved && earlier is not null && covariance < Calm * threshold)
            Learn(room, shape, step / RoomMemory);
        return IsMoving &= !WasTheRoom;
    }

    [MethodImpl(Simd.Hot)]
    private static double Covariance(float[] one, float[] other, float[] about)
    {
        var (sum, count) = (0f, 0);
        for (var i = 0; i < one.Length; i++)
        {
            if ((one[i] - about[i]) * (other[i] - about[i]) is var product && float.IsFinite(product))
                (sum, count) = (sum + product, count + 1);
        }

        return count > 0 ? sum / count : 0;
    }

    [MethodImpl(Simd.Hot)]
    private static void Learn(float[] mean, float[] shape, double share)
    {
        for (var i = 0; i < mean.Length; i++)
            mean[i] += float.IsFinite(shape[i]) ? (float)Math.Min(share, 1) * (shape[i] - mean[i]) : 0;
    }

    /// <summary>A cell's variance, from the fastest ones, which a walker seldom reaches.</summary>
    private double NoiseIn(float[] shape)
    {
        var (sum, count) = (0.0, 0);
        for (var first = 0; first < shape.Length && cells.Length > 3; first += cells.Length)
        {
            var (low, high) = (shape[first] - shape[first + 1], shape[first + cells.Length - 1] - shape[first + cells.Length - 2]);
            if (float.IsFinite(low + high))
                (sum, count) = (sum + (low * low + high * high) / 4, count + 1);
        }

        return count > 0 ? sum / count : 1;
    }

    /// <summary>Each cell's log power, less its link's mean. A link that was not heard has NaN.</summary>
    [MethodImpl(Simd.Hot)]
    private float[] ShapeOf(Spectrum spectra)
    {
        var shape = new float[flat.Length];
        for (var row = 0; row < links.Count; row++)
        {
            var power = spectra.Row(links[row]);
            var logs = shape.AsSpan(row * cells.Length, cells.Length);
            var mean = 0f;
            for (var cell = 0; cell < cells.Length; cell++)
            {
                var sum = 0f;
                foreach (var value in power.Slice(cells[cell].First, cells[cell].Count))
                    sum += value;
                mean += (logs[cell] = MathF.Log(sum / cells[cell].Count + 1e-9f)) / cells.Length;
            }

            foreach (ref var log in logs)
                log -= mean;
        }

        return shape;
    }
}
