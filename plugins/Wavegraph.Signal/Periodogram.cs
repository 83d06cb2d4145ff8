using System.Numerics;
using System.Runtime.CompilerServices;
using FftFlat;
using Wavegraph.Algorithms.Numerics;

namespace Wavegraph.Signal;

/// <summary>One link's power over frequency, from the most negative up, scaled to sum to 1.</summary>
internal sealed class Periodogram
{
    private const int FewestBins = 256;

    private readonly double[] taper,
        sums;
    private readonly Complex[] samples;
    private readonly FastFourierTransform transform;

    public Periodogram(int length)
    {
        Bins = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(length, FewestBins));
        (taper, sums, samples, transform) = (MathNet.Numerics.Window.HannPeriodic(length), new double[Bins], new Complex[Bins], new(Bins));
    }

    public int Bins { get; }

    [MethodImpl(Simd.Hot)]
    public void Estimate(SlidingWindow window, int link, Span<float> power)
    {
        Array.Clear(sums);
        var (subcarriers, lost, total) = (window[0].Value.Subcarriers, 0, 0.0);
        for (var column = link * subcarriers; column < (link + 1) * subcarriers; column++)
        {
            Array.Clear(samples);
            for (var i = 0; i < taper.Length; i++)
            {
                var frame = window[i].Value;
                if (float.IsNaN(frame.Real[column]))
                    lost++;
                else
                    samples[i] = new(frame.Real[column] * taper[i], frame.Imaginary[column] * taper[i]);
            }

            transform.Forward(samples);
            for (var bin = 0; bin < Bins; bin++)
            {
                var energy = samples[bin].Real * samples[bin].Real + samples[bin].Imaginary * samples[bin].Imaginary;
                sums[bin ^ (Bins / 2)] += energy;
                total += energy;
            }
        }

        var scale = total > 0 && 2L * lost <= (long)taper.Length * subcarriers ? 1 / total : double.NaN;
        for (var bin = 0; bin < Bins; bin++)
            power[bin] = (float)(sums[bin] * scale);
    }
}
