using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Wavegraph.Algorithms.Numerics;

/// <summary>Each link's mean over the latest frames. A lost link stays out of its mean.</summary>
public sealed class TrailingMean(int length, int links, int subcarriers)
{
    // Rounding errors gather in a running sum, so it is rebuilt after this many lengths.
    private const int LengthsBetweenRebuilds = 16;

    // Copies of the frames, the real parts and then the imaginary, so that the frames themselves can go back to their sender.
    private readonly List<float[]> kept = [];
    private readonly float[] real = new float[links * subcarriers],
        imaginary = new float[links * subcarriers];
    private readonly int[] counts = new int[links];
    private long added;

    public bool IsFull => kept.Count == length;

    [MethodImpl(Simd.Hot)]
    public void Add(CsiFrame frame)
    {
        if (!IsFull)
            kept.Add(LostFrame());
        Exchange(kept[(int)(added++ % length)], frame.Real, frame.Imaginary);
        if (added % ((long)LengthsBetweenRebuilds * length) != 0)
            return;

        Array.Clear(real);
        Array.Clear(imaginary);
        Array.Clear(counts);
        var scratch = LostFrame();
        foreach (var planes in kept)
        {
            Exchange(scratch, planes.AsSpan(0, real.Length), planes.AsSpan(real.Length));
            Array.Fill(scratch, float.NaN);
        }
    }

    /// <summary>The frame less the mean. A link that is lost in the frame, or has no mean yet, is lost in the result.</summary>
    [MethodImpl(Simd.Hot)]
    public CsiFrame SubtractFrom(CsiFrame frame)
    {
        var result = CsiFrame.Create(links, subcarriers, out var resultReal, out var resultImaginary);
        for (int link = 0, end = 0; link < links; link = end)
        {
            // Links with the same count, as a rule all, go in one piece.
            while (end < links && counts[end] == counts[link])
                end++;
            var (run, share) = ((link * subcarriers)..(end * subcarriers), counts[link] > 0 ? -1f / counts[link] : float.NaN);
            Simd.MultiplyAdd(real.AsSpan(run), share, frame.Real[run], resultReal[run]);
            Simd.MultiplyAdd(imaginary.AsSpan(run), share, frame.Imaginary[run], resultImaginary[run]);
        }

        return result;
    }

    /// <summary>Writes new values over old ones, and moves their sums by the change. NaN counts as 0.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Replace(Span<float> old, ReadOnlySpan<float> values, Span<float> sums)
    {
        var totals = Simd.Vectors(sums);
        var going = Simd.Vectors(old)[..totals.Length];
        var coming = Simd.Vectors(values)[..totals.Length];
        for (var i = 0; i < totals.Length; i++)
        {
            var (after, before) = (coming[i], going[i]);
            (going[i], totals[i]) = (
                after,
                totals[i] + ((after & Vector256.Equals(after, after)) - (before & Vector256.Equals(before, before)))
            );
        }

        for (var i = totals.Length * Simd.Lanes; i < sums.Length; i++)
            (old[i], sums[i]) = (values[i], sums[i] + ((float.IsNaN(values[i]) ? 0 : values[i]) - (float.IsNaN(old[i]) ? 0 : old[i])));
    }

    [MethodImpl(Simd.Hot)]
    private void Exchange(float[] planes, ReadOnlySpan<float> newReal, ReadOnlySpan<float> newImaginary)
    {
        for (var link = 0; link < links; link++)
            counts[link] += (float.IsNaN(newReal[link * subcarriers]) ? 0 : 1) - (float.IsNaN(planes[link * subcarriers]) ? 0 : 1);
        Replace(planes.AsSpan(0, real.Length), newReal, real);
        Replace(planes.AsSpan(real.Length), newImaginary, imaginary);
    }

    private float[] LostFrame()
    {
        var planes = new float[2 * real.Length];
        Array.Fill(planes, float.NaN);
        return planes;
    }
}
