using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wavegraph.Estimation;
using Wavegraph.Numerics;

namespace Wavegraph.Calibration.ReferencePath;

/// <summary>The direct path from one transmitter to one radio. Delays are in turns of phase from one step of the comb to the next.</summary>
internal sealed class DirectPath
{
    // From a parabola through bins a third of the peak's width apart, one Newton step as a rule reaches single precision.
    private const int Oversampling = 3,
        MostSteps = 3;

    // After a step that turns no subcarrier further, the beam follows from its series.
    private const double SettledRadians = 0.03;

    private readonly int[] links,
        placeOf;
    private readonly Complex[] steering;
    private readonly Complex truePhase;
    private readonly double farthestStep;
    private readonly double[] trueDelays;
    private readonly float[] steps,
        beamReal,
        beamImaginary,
        combReal,
        combImaginary,
        powers;
    private readonly PaddedFft transform;

    public DirectPath(Site site, int[] links)
    {
        var comb = EvenGrid.OfSubcarriers(site);
        var lengths = Array.ConvertAll(links, link =>
            site.Transmitters[site.Links[link].Transmitter!.Value].DistanceTo(site.Receivers[site.Links[link].Receiver])
        );
        var mean = lengths.Average();
        (this.links, placeOf) = (links, comb.PlaceOf);
        steering = Array.ConvertAll(lengths, length => Complex.FromPolarCoordinates(1, Math.Tau * (length - mean) / site.Wavelength));
        truePhase = Complex.FromPolarCoordinates(1, -Math.Tau * mean / site.Wavelength);
        trueDelays = Array.ConvertAll(lengths, length => length * comb.Step / Site.LightSpeed);
        transform = new(comb.Places, (int)BitOperations.RoundUpToPowerOf2((uint)(Oversampling * comb.Places)));
        (combReal, combImaginary, powers) = (new float[comb.Places], new float[comb.Places], new float[transform.Bins]);
        var padded = Simd.Padded(placeOf.Length);
        (steps, beamReal, beamImaginary) = (new float[padded], new float[padded], new float[padded]);
        for (var i = 0; i < placeOf.Length; i++)
            steps[i] = (float)(site.OffsetsHz[i] / comb.Step);
        farthestStep = site.OffsetsHz.Max(Math.Abs) / comb.Step;
    }

    /// <summary>Writes this radio's links of the corrected frame. Where nothing was heard they are lost.</summary>
    [MethodImpl(Simd.Hot)]
    public void Restore(CsiFrame frame, Span<float> real, Span<float> imaginary)
    {
        var (heard, trueDelay) = Steer(frame);
        var (delay, found) = Refine(CoarseDelay());
        var gain = found == 0 ? Complex.NaN : heard * placeOf.Length * truePhase / found;
        Turn(frame, gain, (float)(delay - trueDelay), real, imaginary);
    }

    [MethodImpl(Simd.Inline)]
    private static (Vector256<float> Real, Vector256<float> Imaginary) Times(
        Vector256<float> real,
        Vector256<float> imaginary,
        (Vector256<float> Real, Vector256<float> Imaginary) other
    ) => (real * other.Real - imaginary * other.Imaginary, real * other.Imaginary + imaginary * other.Real);

    [MethodImpl(Simd.Inline)]
    private static (Vector256<float>, Vector256<float>) Spread(Complex value) =>
        (Vector256.Create((float)value.Real), Vector256.Create((float)value.Imaginary));

    /// <summary>Forms the beam, and says how many links are in it and what their mean delay should be.</summary>
    [MethodImpl(Simd.Hot)]
    private (int Links, double Delay) Steer(CsiFrame frame)
    {
        Span<Vector256<float>> sumReal = Simd.Vectors(beamReal.AsSpan()),
            sumImaginary = Simd.Vectors(beamImaginary.AsSpan());
        sumReal.Clear();
        sumImaginary.Clear();
        var (heard, delays) = (0, 0.0);
        for (var element = 0; element < links.Length; element++)
        {
            if (frame.IsLost(links[element]))
                continue;
            (heard, delays) = (heard + 1, delays + trueDelays[element]);
            ReadOnlySpan<float> real = frame.RealOf(links[element]),
                imaginary = frame.ImaginaryOf(links[element]);
            var weight = Spread(steering[element]);
            ReadOnlySpan<Vector256<float>> wholeReal = Simd.Vectors(real),
                wholeImaginary = Simd.Vectors(imaginary);
            for (var i = 0; i < sumReal.Length; i++)
            {
                var term =
                    i < wholeReal.Length
                        ? Times(wholeReal[i], wholeImaginary[i], weight)
                        : Times(Simd.Load(real, i * Simd.Lanes), Simd.Load(imaginary, i * Simd.Lanes), weight);
                (sumReal[i], sumImaginary[i]) = (sumReal[i] + term.Real, sumImaginary[i] + term.Imaginary);
            }
        }

        return (heard, delays / heard);
    }

    [MethodImpl(Simd.Hot)]
    private double CoarseDelay()
    {
        for (var i = 0; i < placeOf.Length; i++)
            (combReal[placeOf[i]], combImaginary[placeOf[i]]) = (beamReal[i], beamImaginary[i]);
        transform.Run(combReal, combImaginary);
        Array.Clear(powers);
        transform.AddPowers(powers);
        var greatest = default(ArgMax);
        var vectors = Simd.Vectors(powers.AsSpan());
        for (var i = 0; i < vectors.Length; i++)
            greatest.Offer(vectors[i], i);

        var (bin, last) = (greatest.Index(), powers.Length - 1);
        var (before, after) = (powers[(bin - 1) & last], powers[(bin + 1) & last]);
        var vertex = (before - after) / (2 * (before - 2 * powers[bin] + after));
        var delay = (bin + (float.IsFinite(vertex) ? vertex : 0.0)) / powers.Length;
        return delay - Math.Round(delay);
    }

    /// <summary>The delay of the beam's peak that lies near this one, and the beam there.</summary>
    [MethodImpl(Simd.Hot)]
    private (double Delay, Complex Value) Refine(double delay)
    {
        var bin = 1.0 / powers.Length;
        for (var step = 1; ; step++)
        {
            // The maximum of |B|², where B' = 2πj·first and B'' = -4π²·second.
            var (value, first, second) = Moments(delay);
            var curve = (second * Complex.Conjugate(value)).Real - (first * Complex.Conjugate(first)).Real;
            var move = curve > 0 ? Math.Clamp(-(first * Complex.Conjugate(value)).Imaginary / (Math.Tau * curve), -bin, bin) : 0;
            if (step == MostSteps)
                return (delay, value);
            delay += move;
            var turn = Math.Tau * move;
            if (Math.Abs(turn) * farthestStep < SettledRadians)
                return (delay, value + new Complex(0, turn) * first - turn * turn / 2 * second);
        }
    }

    /// <summary>The sums of beam·exp(j·2π·step·delay) times 1, the step and its square.</summary>
    [MethodImpl(Simd.Hot)]
    private (Complex Value, Complex First, Complex Second) Moments(double delay)
    {
        var at = Simd.Vectors(steps.AsSpan());
        Span<Vector256<float>> real = Simd.Vectors(beamReal.AsSpan()),
            imaginary = Simd.Vectors(beamImaginary.AsSpan());
        Vector256<float> real0 = default,
            imaginary0 = default,
            real1 = default,
            imaginary1 = default,
            real2 = default,
            imaginary2 = default;
        for (var i = 0; i < at.Length; i++)
        {
            var (re, im) = Times(real[i], imaginary[i], Simd.Phasor(at[i] * (float)delay));
            (real0, imaginary0) = (real0 + re, imaginary0 + im);
            (real1, imaginary1) = (real1 + at[i] * re, imaginary1 + at[i] * im);
            (real2, imaginary2) = (real2 + at[i] * at[i] * re, imaginary2 + at[i] * at[i] * im);
        }

        return (
            new(Vector256.Sum(real0), Vector256.Sum(imaginary0)),
            new(Vector256.Sum(real1), Vector256.Sum(imaginary1)),
            new(Vector256.Sum(real2), Vector256.Sum(imaginary2))
        );
    }

    [MethodImpl(Simd.Hot)]
    private void Turn(CsiFrame frame, Complex gain, float delay, Span<float> real, Span<float> imaginary)
    {
        var count = placeOf.Length;
        ReadOnlySpan<float> fromReal = frame.Real,
            fromImaginary = frame.Imaginary;
        for (var next = 0; next < count; next += Simd.Lanes)
        {
            // The last vector overlaps the one before it, so that it ends with the row.
            var start = Math.Max(0, Math.Min(next, count - Simd.Lanes));
            var (cos, sin) = Simd.Phasor(Vector256.Create<float>(steps.AsSpan(start)) * delay);
            var factor = Times(cos, sin, Spread(gain));
            foreach (var link in links)
            {
                var at = link * count + start;
                var (re, im) = Times(Simd.Load(fromReal, at), Simd.Load(fromImaginary, at), factor);
                if (count >= Simd.Lanes)
                {
                    re.CopyTo(real[at..]);
                    im.CopyTo(imaginary[at..]);
                    continue;
                }

                for (var lane = 0; lane < count; lane++)
                    (real[at + lane], imaginary[at + lane]) = (re[lane], im[lane]);
            }
        }
    }
}
