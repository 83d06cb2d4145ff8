using System.Runtime.CompilerServices;
using Wavegraph.Numerics;

namespace Wavegraph.Estimation;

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

    /// <summary>The geometry of a site's links.</summary>
    public DopplerGeometry(Site site)
    {
        Point3? From(Link link) => link.Transmitter is { } index ? site.Transmitters[index] : null;
        var distinct = site
            .Links.SelectMany(link => new[] { From(link), site.Receivers[link.Receiver] })
            .OfType<Point3>()
            .Distinct()
            .ToList();
        places = [.. distinct.Select(p => ((float)p.X, (float)p.Y, (float)Math.Pow(p.Z - site.TargetHeight, 2) + Softening))];

        ends =
        [
            .. site.Links.Select(link =>
                (From(link) is { } from ? distinct.IndexOf(from) : places.Length, distinct.IndexOf(site.Receivers[link.Receiver]))
            ),
        ];
        HertzPerSpeed = (float)(-1 / site.Wavelength);
    }

    /// <summary>The number of links.</summary>
    public int Links => ends.Length;

    /// <summary>The distinct ends of the links, and one more for a target that itself transmits, from which it never recedes.</summary>
    public int Places => places.Length + 1;

    /// <summary>A link's shift is this times the sum of the speeds at which the target recedes from its ends.</summary>
    public float HertzPerSpeed { get; }

    /// <summary>Which of the <see cref="Places"/> a link runs between.</summary>
    public (int Transmitter, int Receiver) EndsOf(int link) => ends[link];

    /// <summary>Writes how fast targets move away from a place.</summary>
    [MethodImpl(Simd.Hot)]
    public void Recede<T>(int place, ReadOnlySpan<T> x, ReadOnlySpan<T> y, ReadOnlySpan<T> vx, ReadOnlySpan<T> vy, Span<T> speeds)
        where T : unmanaged, ILanes<T>
    {
        if (place == places.Length)
        {
            speeds.Clear();
            return;
        }

        T fromX = places[place].X,
            fromY = places[place].Y,
            heightSquared = places[place].HeightSquared;
        for (var i = 0; i < speeds.Length; i++)
        {
            var (dx, dy) = (x[i] - fromX, y[i] - fromY);
            speeds[i] = T.Fma(dx, vx[i], dy * vy[i]) / T.Sqrt(T.Fma(dx, dx, T.Fma(dy, dy, heightSquared)));
        }
    }

    /// <summary>Every link's shift in hertz for one target.</summary>
    [MethodImpl(Simd.Hot)]
    public double[] Shifts(Track target)
    {
        var speeds = new Eight[Places];
        for (var place = 0; place < speeds.Length; place++)
            Recede(place, [(float)target.X], [(float)target.Y], [(float)target.Vx], [(float)target.Vy], speeds.AsSpan(place, 1));
        var shifts = new double[Links];
        for (var link = 0; link < shifts.Length; link++)
            shifts[link] = (speeds[ends[link].Transmitter] + speeds[ends[link].Receiver]).Values[0] * HertzPerSpeed;
        return shifts;
    }
}
