using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wavegraph.Numerics;

namespace Wavegraph.Estimation;

/// <summary>
/// What an array hears from a point at the site's target height, in the middle of the band: a phasor for each link, from exact
/// distances. The point is a scatterer, or the transmitter where the site has none. A phase that all links share is left out.
/// </summary>
public sealed class Steering
{
    private readonly Place[] receivers,
        transmitters;
    private readonly float turnsPerMetre;

    /// <summary>The responses of a site's links.</summary>
    public Steering(Site site)
    {
        Place Seen(Point3 point) => new((float)point.X, (float)point.Y, (float)Math.Pow(point.Z - site.TargetHeight, 2));
        receivers = [.. site.Links.Select(link => Seen(site.Receivers[link.Receiver]))];

        // The way from a single transmitter is the same for every link.
        transmitters =
            site.Links.DistinctBy(link => link.Transmitter).Count() > 1
                ? [.. site.Links.Select(link => Seen(site.Transmitters[link.Transmitter!.Value]))]
                : [];
        Wavelength = BandMean.Wavelength(site);
        turnsPerMetre = (float)(-1 / Wavelength);
    }

    /// <summary>The number of links.</summary>
    public int Links => receivers.Length;

    /// <summary>Metres, in the middle of the band.</summary>
    public double Wavelength { get; }

    /// <summary>The most radians by which a link's phase turns when the point moves a metre.</summary>
    public double SteepestPhase => (transmitters.Length > 0 ? 2 : 1) * Math.Tau / Wavelength;

    /// <summary>One link's response to eight points.</summary>
    [MethodImpl(Simd.Inline)]
    public (Vector256<float> Real, Vector256<float> Imaginary) Response(int link, Vector256<float> x, Vector256<float> y)
    {
        var length = receivers[link].Distance(x, y);
        if (transmitters.Length > 0)
            length += transmitters[link].Distance(x, y);
        return Simd.Phasor(length * turnsPerMetre);
    }

    /// <summary>The correlation aᴴh of a snapshot h with the response a of each of eight points.</summary>
    [MethodImpl(Simd.Hot)]
    public Correlation Correlate(Snapshot snapshot, Vector256<float> x, Vector256<float> y)
    {
        var sum = default(Correlation);
        ReadOnlySpan<float> real = snapshot.Real,
            imaginary = snapshot.Imaginary;
        for (var link = 0; link < real.Length; link++)
        {
            var (cos, sin) = Response(link, x, y);
            sum.Add(cos, sin, real[link], imaginary[link]);
        }

        return sum;
    }

    private readonly record struct Place(float X, float Y, float HeightSquared)
    {
        [MethodImpl(Simd.Inline)]
        public Vector256<float> Distance(Vector256<float> x, Vector256<float> y)
        {
            var (dx, dy) = (x - Vector256.Create(X), y - Vector256.Create(Y));
            return Vector256.Sqrt(Simd.Fma(dx, dx, Simd.Fma(dy, dy, HeightSquared)));
        }
    }
}
