using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wavegraph.Numerics;

namespace Wavegraph.Signal.Spectra;

/// <summary>One link's power over frequency in the latest frames, from the most negative up, scaled to sum to 1.</summary>
internal sealed class Periodogram
{
    private const int FewestBins = 256;

    private readonly float[] taper,
        taperedReal,
        taperedImaginary,
        sums;

    // A ring of samples for each real part of a frame, and then for each imaginary part.
    private readonly float[][] series;
    private readonly PaddedFft transform;
    private readonly int subcarriers;
    private int oldest;

    public Periodogram(int length, int links, int subcarriers)
    {
        (Bins, this.subcarriers) = ((int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(length, FewestBins)), subcarriers);
        taper = Array.ConvertAll(MathNet.Numerics.Window.HannPeriodic(length), weight => (float)weight);
        series = [.. Enumerable.Range(0, 2 * links * subcarriers).Select(_ => new float[length])];
        (taperedReal, taperedImaginary) = (new float[Simd.Padded(length)], new float[Simd.Padded(length)]);
        (sums, transform) = (new float[Bins], new(length, Bins));
    }

    public int Bins { get; }

    /// <summary>Whether it sums to the tapered frames' mean power instead.</summary>
    public bool KeepsLevel { get; init; }

    [MethodImpl(Simd.Inline)]
    public void Add(CsiFrame frame)
    {
        ReadOnlySpan<float> real = frame.Real,
            imaginary = frame.Imaginary;
        for (var i = 0; i < real.Length; i++)
            (series[i][oldest], series[real.Length + i][oldest]) = (real[i], imaginary[i]);
        oldest = oldest + 1 < taper.Length ? oldest + 1 : 0;
    }

    [MethodImpl(Simd.Hot)]
    public void Estimate(int link, Span<float> power)
    {
        Array.Clear(sums);
        var lost = 0L;
        for (var column = link * subcarriers; column < (link + 1) * subcarriers; column++)
        {
            // The inverse transform of the conjugate has the powers of the forward one.
            lost += Taper(series[column], 1, taperedReal);
            Taper(series[series.Length / 2 + column], -1, taperedImaginary);
            transform.Run(taperedReal, taperedImaginary);
            transform.AddPowers(sums);
        }

        Eight partial = default;
        foreach (var values in Simd.Vectors<Eight>(sums))
            partial += values;
        var total = Eight.Sum(partial);
        var scale =
            float.IsNormal(total) && 2 * lost <= (long)taper.Length * subcarriers
                ? 1 / (KeepsLevel ? (float)Bins * taper.Length : total)
                : float.NaN;
        Simd.Scale(sums.AsSpan(Bins / 2), scale, power);
        Simd.Scale(sums.AsSpan(0, Bins / 2), scale, power[(Bins / 2)..]);
    }

    /// <summary>Writes a ring's samples in order and tapered, with zeros for those that were lost, which it counts.</summary>
    [MethodImpl(Simd.Hot)]
    private int Taper(float[] ring, float sign, Span<float> into)
    {
        ring.AsSpan(oldest).CopyTo(into);
        ring.AsSpan(0, oldest).CopyTo(into[(ring.Length - oldest)..]);
        var samples = Simd.Vectors(into);
        var heard = Vector256<int>.Zero;
        for (var i = 0; i < samples.Length; i++)
        {
            var isHeard = ~Vector256.IsNaN(samples[i]);
            (samples[i], heard) = ((samples[i] & isHeard) * Simd.Load(taper, i * Simd.Lanes) * sign, heard - isHeard.AsInt32());
        }

        return into.Length - Vector256.Sum(heard);
    }
}
