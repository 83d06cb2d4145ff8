using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Wavegraph.Numerics;

namespace Wavegraph.Radios.Logs;

/// <summary>What the formats share in how they store receive chains.</summary>
internal static class Chains
{
    public const int Most = 8;

    private static readonly int[][] Counting = [.. Enumerable.Range(0, Most + 1).Select(count => Enumerable.Range(0, count).ToArray())];

    /// <summary>The antennas of rows that are stored in antenna order.</summary>
    public static int[] InOrder(int count) => count <= Most ? Counting[count] : [.. Enumerable.Range(0, count)];

    /// <summary>
    /// Unpacks the pairs of an AX200 or AX210, whose imaginary part comes first. Read the other way, echoes come before the direct path.
    /// </summary>
    public static void UnpackIntelPairs(ReadOnlySpan<byte> bytes, Span<float> real, Span<float> imaginary) =>
        UnpackInt16(bytes, real: imaginary, imaginary: real);

    /// <summary>Unpacks pairs of a 16-bit real and imaginary part.</summary>
    [MethodImpl(Simd.Hot)]
    public static void UnpackInt16(ReadOnlySpan<byte> bytes, Span<float> real, Span<float> imaginary)
    {
        var (pairs, i) = (real.Length, 0);
        var words = MemoryMarshal.Cast<byte, int>(bytes);
        for (; i + Simd.Lanes <= pairs; i += Simd.Lanes)
        {
            var eight = Vector256.Create(words[i..]);
            Vector256.ConvertToSingle(eight << 16 >> 16).CopyTo(real[i..]);
            Vector256.ConvertToSingle(eight >> 16).CopyTo(imaginary[i..]);
        }

        for (; i < pairs; i++)
            (real[i], imaginary[i]) = ((short)words[i], words[i] >> 16);
    }
}
