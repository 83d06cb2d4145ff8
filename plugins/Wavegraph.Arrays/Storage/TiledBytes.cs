using System.Runtime.CompilerServices;
using Wavegraph.Arrays.Reading;
using Wavegraph.Numerics;

namespace Wavegraph.Arrays.Storage;

/// <summary>An array in row-major order, from its equal tiles laid end to end. It is read in whole elements.</summary>
/// <param name="tiles">The tiles in row-major order, each of them row-major and padded to its full size.</param>
/// <param name="shape">The array's lengths.</param>
/// <param name="tile">A tile's lengths.</param>
/// <param name="elementBytes">The size of an element.</param>
internal sealed class TiledBytes(Bytes tiles, int[] shape, int[] tile, int elementBytes) : Bytes
{
    private readonly long[] strides = [.. StoredArray.StridesOf(shape, false).Select(stride => stride * elementBytes)],
        tileStrides = [.. StoredArray.StridesOf(tile, false).Select(stride => stride * elementBytes)];

    // The box that is being read, and how much of it lies in the tile at hand.
    private readonly long[] start = new long[shape.Length],
        end = new long[shape.Length],
        shared = new long[shape.Length];
    private byte[] piece = [];

    public override long Length => strides[0] * shape[0];

    /// <summary>Reads the largest box that starts here, lies in one piece and fits.</summary>
    public override int ReadAt(long at, Span<byte> into)
    {
        if (at >= Length || into.Length < elementBytes)
            return 0;
        var (along, count) = (0, 0L);
        while (at % strides[along] != 0 || strides[along] > into.Length)
            along++;
        for (var axis = 0; axis < shape.Length; axis++)
        {
            start[axis] = at / strides[axis] % shape[axis];
            end[axis] = axis < along ? start[axis] + 1 : Math.Min(shape[axis], start[axis] + into.Length / strides[axis]);
            count = axis == along ? (end[axis] - start[axis]) * strides[axis] : count;
        }

        Visit(0, 0, 0, 0, into);
        return (int)count;
    }

    /// <summary>Goes through the tiles that the box touches, and reads each from the first to the last element that it shares.</summary>
    [MethodImpl(Simd.Hot)]
    private void Visit(int axis, long number, long first, long span, Span<byte> into)
    {
        if (axis == shape.Length)
        {
            var length = (int)span + elementBytes;
            piece = piece.Length < length ? new byte[length] : piece;
            tiles.Fill(number * tile[0] * tileStrides[0] + first, piece.AsSpan(0, length));
            Scatter(0, piece, into);
            return;
        }

        var across = (shape[axis] - 1) / tile[axis] + 1;
        for (var low = start[axis]; low < end[axis]; low += shared[axis])
        {
            var (index, within) = Math.DivRem(low, tile[axis]);
            shared[axis] = Math.Min(end[axis] - low, tile[axis] - within);
            Visit(
                axis + 1,
                number * across + index,
                first + within * tileStrides[axis],
                span + (shared[axis] - 1) * tileStrides[axis],
                into[(int)((low - start[axis]) * strides[axis])..]
            );
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Scatter(int axis, ReadOnlySpan<byte> from, Span<byte> into)
    {
        if (axis == shape.Length - 1)
        {
            from[..(int)(shared[axis] * elementBytes)].CopyTo(into);
            return;
        }

        for (var index = 0; index < shared[axis]; index++)
            Scatter(axis + 1, from[(int)(index * tileStrides[axis])..], into[(int)(index * strides[axis])..]);
    }
}
