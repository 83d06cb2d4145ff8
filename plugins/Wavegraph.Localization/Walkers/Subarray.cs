using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wavegraph.Numerics;
using Lanes = System.Runtime.Intrinsics.Vector256<float>;

namespace Wavegraph.Localization.Walkers;

/// <summary>
/// Antennas that stand so close that they all see one glint of a body, and what they heard in a window, less the echoes taken out.
/// </summary>
internal sealed class Subarray
{
    // The share of a window that one echo can explain at best. Limbs and walls have the rest.
    private const float Explicable = 0.9f;

    private readonly int[] links;
    private readonly Vector3[] receivers;
    private readonly Vector3 transmitter,
        centre;
    private readonly int frames;
    private readonly float turnsPerMetre,
        interval,
        radius,
        leakage;

    // [antenna, frame].
    private readonly Vector2[] values;
    private readonly bool[] isHeard;
    private int heard;

    // One over the squared correlation of an echo that explained everything.
    private float scale;
    private float wholeEnergy;

    private Subarray(Site site, int[] links, int frames, double interval, double radius, double leakage)
    {
        Vector3 Seen(Point3 point) => new((float)point.X, (float)point.Y, (float)(point.Z - site.TargetHeight));
        (this.links, this.frames, this.interval, this.radius) = (links, frames, (float)interval, (float)radius);
        receivers = Array.ConvertAll(links, link => Seen(site.Receivers[site.Links[link].Receiver]));
        (transmitter, centre) = (
            Seen(site.Transmitters[site.Links[links[0]].Transmitter!.Value]),
            receivers.Aggregate(Vector3.Add) / links.Length
        );
        (turnsPerMetre, this.leakage) = ((float)(1 / BandMean.Wavelength(site)), (float)leakage);
        (values, isHeard) = (new Vector2[links.Length * frames], new bool[links.Length * frames]);
    }

    public bool IsSilent => scale == 0;

    /// <summary>Each link that is left, in turn, gathers those of its transmitter that end within the aperture, in metres.</summary>
    public static Subarray[] Of(Site site, double aperture, int frames, double interval, double radius, double leakage)
    {
        var (left, groups) = (Enumerable.Range(0, site.Links.Count).ToList(), new List<Subarray>());
        while (left is [var first, ..])
        {
            var (transmitter, place) = (site.Links[first].Transmitter, site.Receivers[site.Links[first].Receiver]);
            var near = left.FindAll(link =>
                site.Links[link].Transmitter == transmitter && site.Receivers[site.Links[link].Receiver].DistanceTo(place) <= aperture
            );
            groups.Add(new(site, [.. near], frames, interval, radius, leakage));
            left.RemoveAll(near.Contains);
        }

        return [.. groups];
    }

    /// <summary>Takes one frame of a window: a value for each link of the site. After the last, the window can be searched.</summary>
    [MethodImpl(Simd.Hot)]
    public void Take(int frame, ReadOnlySpan<float> real, ReadOnlySpan<float> imaginary)
    {
        for (int antenna = 0, at = frame; antenna < links.Length; antenna++, at += frames)
        {
            var value = new Vector2(real[links[antenna]], imaginary[links[antenna]]);
            isHeard[at] = value != Vector2.Zero && float.IsFinite(value.LengthSquared());
            values[at] = isHeard[at] ? value : default;
        }

        if (frame < frames - 1)
            return;
        (heard, wholeEnergy) = (isHeard.AsSpan().Count(true), 0);
        Rescale();
    }

    /// <summary>How well the echo of each of eight walkers explains what is left: 0 for not at all, and 2.3 for wholly.</summary>
    [MethodImpl(Simd.Hot)]
    public Lanes Score(in EightWalkers walkers)
    {
        var (real, imaginary) = Correlate(walkers);
        return ScoreOf(real, imaginary);
    }

    /// <summary>Takes out as much of a walker's echo as fits, and gives that amplitude.</summary>
    [MethodImpl(Simd.Hot)]
    public Vector2 TakeOut(Vector4 walker)
    {
        var (real, imaginary) = Correlate(new(walker));
        var amplitude = new Vector2(real[0], imaginary[0]) / Math.Max(heard, 1);
        Add(walker, -amplitude);
        return amplitude;
    }

    [MethodImpl(Simd.Hot)]
    public void Add(Vector4 walker, Vector2 amplitude)
    {
        var walkers = new EightWalkers(walker);
        var glint = Glint(walkers.X, walkers.Y);
        for (var antenna = 0; antenna < receivers.Length; antenna++)
        {
            var (start, step) = Turns(antenna, glint, walkers);
            for (var frame = 0; frame < frames; frame += Simd.Lanes)
            {
                var (cos, sin) = Simd.Phasor(Simd.Fma(Lanes.Indices + Vector256.Create((float)frame), step, start));
                var (real, imaginary) = (cos * amplitude.X + sin * amplitude.Y, cos * amplitude.Y - sin * amplitude.X);
                for (int lane = 0, at = antenna * frames + frame; lane < Math.Min(Simd.Lanes, frames - frame); lane++, at++)
                    values[at] += isHeard[at] ? new Vector2(real[lane], imaginary[lane]) : default;
            }
        }

        Rescale();
    }

    /// <summary>
    /// Writes the score of a body at each of eight places for each of several rates at which its path grows, given as the phasor
    /// that undoes one frame of it. Gives how fast the path grows with the body's velocity along x and along y.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public (Lanes X, Lanes Y) Scan(Lanes x, Lanes y, ReadOnlySpan<Vector2> rates, Span<Lanes> scores)
    {
        var glint = Glint(x, y);
        Span<Lanes> real = stackalloc Lanes[frames],
            imaginary = stackalloc Lanes[frames];
        real.Clear();
        imaginary.Clear();
        for (var antenna = 0; antenna < receivers.Length; antenna++)
        {
            var (cos, sin) = Simd.Phasor(Ray(receivers[antenna], glint.X, glint.Y).Length * turnsPerMetre);
            var row = values.AsSpan(antenna * frames, frames);
            for (var frame = 0; frame < row.Length; frame++)
                (real[frame], imaginary[frame]) = Turned(
                    cos,
                    sin,
                    Vector256.Create(row[frame].X),
                    Vector256.Create(row[frame].Y),
                    real[frame],
                    imaginary[frame]
                );
        }

        for (var rate = 0; rate < rates.Length; rate++)
        {
            var (cos, sin, a, b) = (Vector256.Create(rates[rate].X), Vector256.Create(rates[rate].Y), Lanes.Zero, Lanes.Zero);
            for (var frame = frames - 1; frame >= 0; frame--)
                (a, b) = Turned(cos, sin, a, b, real[frame], imaginary[frame]);
            scores[rate] = ScoreOf(a, b);
        }

        var ray = Ray(centre, glint.X, glint.Y);
        return (glint.LitX + ray.X, glint.LitY + ray.Y);
    }

    /// <summary>(cos + j·sin)·(a + j·b) + (c + j·d).</summary>
    [MethodImpl(Simd.Inline)]
    private static (Lanes, Lanes) Turned(Lanes cos, Lanes sin, Lanes a, Lanes b, Lanes c, Lanes d) =>
        (Simd.Fma(cos, a, Simd.Fma(-sin, b, c)), Simd.Fma(cos, b, Simd.Fma(sin, a, d)));

    /// <summary>The distance from an antenna to each place, and the level part of the direction.</summary>
    [MethodImpl(Simd.Inline)]
    private static (Lanes Length, Lanes X, Lanes Y) Ray(Vector3 from, Lanes x, Lanes y)
    {
        (x, y) = (x - Vector256.Create(from.X), y - Vector256.Create(from.Y));
        var length = Vector256.Sqrt(Simd.Fma(x, x, Simd.Fma(y, y, from.Z * from.Z + 1e-9f)));
        var inverse = Lanes.One / length;
        return (length, x * inverse, y * inverse);
    }

    /// <summary>The point of each body that faces halfway between the link's ends, and the direction in which it is lit.</summary>
    [MethodImpl(Simd.Inline)]
    private (Lanes X, Lanes Y, Lanes LitX, Lanes LitY) Glint(Lanes x, Lanes y)
    {
        var (one, other) = (Ray(transmitter with { Z = 0 }, x, y), Ray(centre with { Z = 0 }, x, y));
        var away = Ray(default, one.X + other.X, one.Y + other.Y);
        (x, y) = (x - radius * away.X, y - radius * away.Y);
        var lit = Ray(transmitter, x, y);
        return (x, y, lit.X, lit.Y);
    }

    /// <summary>The turns by which an antenna's echo lags in the first frame, and by how many more in each next one.</summary>
    [MethodImpl(Simd.Inline)]
    private (Lanes Start, Lanes Step) Turns(int antenna, in (Lanes X, Lanes Y, Lanes LitX, Lanes LitY) glint, in EightWalkers walkers)
    {
        var ray = Ray(receivers[antenna], glint.X, glint.Y);
        var step = ((glint.LitX + ray.X) * walkers.Vx + (glint.LitY + ray.Y) * walkers.Vy) * (interval * turnsPerMetre);
        return (ray.Length * turnsPerMetre - step * ((frames - 1) / 2f), step);
    }

    [MethodImpl(Simd.Hot)]
    private (Lanes Real, Lanes Imaginary) Correlate(in EightWalkers walkers)
    {
        var (glint, real, imaginary) = (Glint(walkers.X, walkers.Y), Lanes.Zero, Lanes.Zero);
        for (var antenna = 0; antenna < receivers.Length; antenna++)
        {
            var (start, step) = Turns(antenna, glint, walkers);
            var ((cos, sin), a, b) = (Simd.Phasor(step), Lanes.Zero, Lanes.Zero);
            var row = values.AsSpan(antenna * frames, frames);
            for (var frame = row.Length - 1; frame >= 0; frame--)
                (a, b) = Turned(cos, sin, a, b, Vector256.Create(row[frame].X), Vector256.Create(row[frame].Y));
            (cos, sin) = Simd.Phasor(start);
            (real, imaginary) = Turned(cos, sin, a, b, real, imaginary);
        }

        return (real, imaginary);
    }

    [MethodImpl(Simd.Inline)]
    private Lanes ScoreOf(Lanes real, Lanes imaginary) =>
        -Simd.Log(Lanes.One - Explicable * Vector256.MinNative(Simd.Fma(real, real, imaginary * imaginary) * scale, Lanes.One));

    [MethodImpl(Simd.Hot)]
    private void Rescale()
    {
        var energy = 0f;
        foreach (var value in values)
            energy += value.LengthSquared();
        wholeEnergy = Math.Max(wholeEnergy, energy);
        scale = 1 / (float.Lerp(energy, wholeEnergy, leakage) * heard) is var inverse && float.IsFinite(inverse) ? inverse : 0;
    }
}
