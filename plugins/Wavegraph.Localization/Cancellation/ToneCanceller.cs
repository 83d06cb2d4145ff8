using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wavegraph.Numerics;

namespace Wavegraph.Localization.Cancellation;

/// <summary>
/// Takes the strongest delay-Doppler tone out of one link's window, again and again, and sums their amplitudes. The window is
/// transformed once: in the spectrum a tone is a shifted Dirichlet kernel, which is real for tones whose phase is zero mid-window.
/// </summary>
internal sealed class ToneCanceller
{
    private readonly Tones delays,
        dopplers;
    private readonly float[] real,
        imaginary,
        profileReal,
        profileImaginary;

    public ToneCanceller(int frames, int subcarriers, int dopplerBins)
    {
        (delays, dopplers) = (new(subcarriers, subcarriers), new(frames, Simd.Padded(Math.Max(dopplerBins, frames))));
        (real, imaginary) = (new float[delays.Bins * dopplers.Bins], new float[delays.Bins * dopplers.Bins]);
        (profileReal, profileImaginary) = (new float[Simd.Padded(delays.Bins)], new float[Simd.Padded(delays.Bins)]);
    }

    /// <summary>The sum of the tones, or NaN for a link that is lost throughout. A lost frame counts as zero.</summary>
    /// <param name="frames">The window.</param>
    /// <param name="link">The link.</param>
    /// <param name="rounds">The most tones to take.</param>
    /// <param name="floor">The least amplitude to take, as a share of the first.</param>
    [MethodImpl(Simd.Hot)]
    public Complex Sum(ReadOnlySpan<CsiFrame> frames, int link, int rounds, double floor)
    {
        if (!Transform(frames, link))
            return Complex.NaN;
        var (sum, least, peak) = (Complex.Zero, 0.0, 0);
        var (lastReal, lastImaginary) = (0f, 0f);
        for (var round = 0; round < rounds; round++)
        {
            peak = Cancel(peak, lastReal, lastImaginary);
            (lastReal, lastImaginary) = (real[peak], imaginary[peak]);
            var power = (double)lastReal * lastReal + (double)lastImaginary * lastImaginary;
            if (round == 0)
                least = power * floor * floor;
            if (power < least)
                break;
            sum += new Complex(lastReal, lastImaginary);
        }

        return sum;
    }

    [MethodImpl(Simd.Hot)]
    private bool Transform(ReadOnlySpan<CsiFrame> frames, int link)
    {
        Array.Clear(real);
        Array.Clear(imaginary);
        var isHeard = false;
        for (var t = 0; t < frames.Length; t++)
        {
            if (frames[t].IsLost(link))
                continue;
            isHeard = true;
            ReadOnlySpan<float> rowReal = frames[t].RealOf(link),
                rowImaginary = frames[t].ImaginaryOf(link);
            if (delays.Bins > 1)
            {
                Array.Clear(profileReal);
                Array.Clear(profileImaginary);
                for (var i = 0; i < rowReal.Length; i++)
                    delays.Correlate(i, rowReal[i], rowImaginary[i], profileReal, profileImaginary);
                rowReal = profileReal;
                rowImaginary = profileImaginary;
            }

            for (int delay = 0, at = 0; delay < delays.Bins; delay++, at += dopplers.Bins)
                dopplers.Correlate(
                    t,
                    rowReal[delay],
                    rowImaginary[delay],
                    real.AsSpan(at, dopplers.Bins),
                    imaginary.AsSpan(at, dopplers.Bins)
                );
        }

        return isHeard;
    }

    /// <summary>Subtracts a tone from the spectrum, and finds the strongest bin that is left.</summary>
    [MethodImpl(Simd.Hot)]
    private int Cancel(int bin, float toneReal, float toneImaginary)
    {
        // Delay bins are as many as the subcarriers, so a tone reaches no other row.
        var (delay, doppler) = Math.DivRem(bin, dopplers.Bins);
        Span<Vector256<float>> reals = Simd.Vectors(real.AsSpan()),
            imaginaries = Simd.Vectors(imaginary.AsSpan());
        var kernel = Simd.Vectors(dopplers.KernelAbout(doppler));
        for (int i = 0, at = delay * kernel.Length; i < kernel.Length; i++, at++)
        {
            reals[at] = Simd.Fma(kernel[i], Vector256.Create(-toneReal), reals[at]);
            imaginaries[at] = Simd.Fma(kernel[i], Vector256.Create(-toneImaginary), imaginaries[at]);
        }

        var greatest = new ArgMax();
        for (var i = 0; i < reals.Length; i++)
            greatest.Offer(Simd.Fma(reals[i], reals[i], imaginaries[i] * imaginaries[i]), i);
        return greatest.Index();
    }

    /// <summary>The tones of one axis, from the lowest frequency up, divided by the number of samples.</summary>
    private sealed class Tones
    {
        private readonly float[] cos,
            sin,
            kernel;
        private readonly int stride;

        public Tones(int samples, int bins)
        {
            (Bins, stride) = (bins, Simd.Padded(bins));
            (cos, sin, kernel) = (new float[samples * stride], new float[samples * stride], new float[2 * bins - 1]);
            for (var sample = 0; sample < samples; sample++)
            {
                var step = Math.Tau * (sample - (samples - 1) / 2.0) / bins;
                for (var bin = 0; bin < bins; bin++)
                {
                    var angle = step * (bin - bins / 2);
                    (cos[sample * stride + bin], sin[sample * stride + bin]) = (
                        (float)(Math.Cos(angle) / samples),
                        (float)(Math.Sin(angle) / samples)
                    );
                }

                for (var i = 0; i < kernel.Length; i++)
                    kernel[i] += (float)(Math.Cos(step * (i - bins + 1)) / samples);
            }
        }

        public int Bins { get; }

        /// <summary>The spectrum of a unit tone in this bin.</summary>
        public ReadOnlySpan<float> KernelAbout(int bin) => kernel.AsSpan(Bins - 1 - bin, Bins);

        /// <summary>Adds one sample's share to every bin.</summary>
        [MethodImpl(Simd.Inline)]
        public void Correlate(int sample, float real, float imaginary, Span<float> intoReal, Span<float> intoImaginary)
        {
            Span<Vector256<float>> cosines = Simd.Vectors(cos.AsSpan(sample * stride, stride)),
                sines = Simd.Vectors(sin.AsSpan(sample * stride, stride));
            Span<Vector256<float>> reals = Simd.Vectors(intoReal),
                imaginaries = Simd.Vectors(intoImaginary);
            var (a, b) = (Vector256.Create(real), Vector256.Create(imaginary));
            for (var i = 0; i < cosines.Length; i++)
            {
                reals[i] = Simd.Fma(a, cosines[i], Simd.Fma(b, sines[i], reals[i]));
                imaginaries[i] = Simd.Fma(b, cosines[i], Simd.Fma(-a, sines[i], imaginaries[i]));
            }
        }
    }
}
