using System.Runtime.CompilerServices;
using Wavegraph.Algorithms.Numerics;

namespace Wavegraph.Algorithms.Geometry;

/// <summary>
/// The Doppler shift that a moving target gives each link: minus the rate of change of the path through it, over the
/// wavelength (ML-Track, Eq. 22, in three dimensions). Links share their ends, so each place is worked out once.
/// </summary>
public sealed class DopplerGeometry
{
    // Keeps the direction finite for a particle on top of an antenna, in square metres.
    private const float Softening = 1e-6f;

    private readonly (float X, float Y, float HeightSquared)[] places;
    private readonly (int Transmitter, int Receiver)[] ends;
    private readonly float perMetre;

    public DopplerGeometry(Site site)
    {
        Point3? From(Link link) => link.Transmitter is { } index ? site.Transmitters[index] : null;
        var distinct = site
            .Links.SelectMany(link => new[] { From(link), site.Receivers[link.Receiver] })
            .OfType<Point3>()
            .Distinct()
            .ToList();
        places = [.. distinct.Select(p => ((float)p.X, (float)p.Y, (float)Math.Pow(p.Z - site.TargetHeight, 2) + Softening))];

        // Where the target itself transmits, that end is one more place, from which it never recedes.
        ends =
        [
            .. site.Links.Select(link =>
                (From(link) is { } from ? distinct.IndexOf(from) : places.Length, distinct.IndexOf(site.Receivers[link.Receiver]))
            ),
        ];
        perMetre = (float)(-1 / site.Wavelength);
    }

    public int Links => ends.Length;

    /// <summary>The length of the scratch that <see cref="Recede"/> fills.</summary>
    public int Places => places.Length + 1;

    /// <summary>Fills in how fast a vector of targets moves away from each place.</summary>
    [MethodImpl(Simd.Inline)]
    public void Recede<T>(T x, T y, T vx, T vy, Span<T> speeds)
        where T : unmanaged, ILanes<T>
    {
        for (var i = 0; i < places.Length; i++)
        {
            var (dx, dy) = (x - places[i].X, y - places[i].Y);
            speeds[i] = T.Fma(dx, vx, dy * vy) / T.Sqrt(T.Fma(dx, dx, T.Fma(dy, dy, places[i].HeightSquared)));
        }

        speeds[places.Length] = default;
    }

    /// <summary>One link's shifts in hertz, from what <see cref="Recede"/> gave.</summary>
    [MethodImpl(Simd.Inline)]
    public T Shift<T>(int link, ReadOnlySpan<T> speeds)
        where T : unmanaged, ILanes<T> => (speeds[ends[link].Transmitter] + speeds[ends[link].Receiver]) * perMetre;

    /// <summary>Every link's shift in hertz for one target.</summary>
    public double[] Shifts(Track target)
    {
        var speeds = new Eight[Places];
        Recede<Eight>((float)target.X, (float)target.Y, (float)target.Vx, (float)target.Vy, speeds);
        var shifts = new double[Links];
        for (var link = 0; link < shifts.Length; link++)
            shifts[link] = Shift<Eight>(link, speeds).Values[0];
        return shifts;
    }
}
