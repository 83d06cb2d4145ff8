using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using Wavegraph.Numerics;

namespace Wavegraph.Arrays.Reading;

/// <summary>How a file holds the real or the imaginary parts of an array.</summary>
/// <param name="Kind">NumPy's letter: f, i or u.</param>
/// <param name="Size">The bytes of a number.</param>
/// <param name="Stride">The bytes of an element, which may hold both parts.</param>
/// <param name="IsBigEndian">The byte order.</param>
/// <param name="Offset">The number's place in its element.</param>
/// <param name="Start">The place of the first element.</param>
internal sealed record Numbers(char Kind, int Size, int Stride, bool IsBigEndian, int Offset = 0, long Start = 0)
{
    /// <summary>The number in one of some elements that were read.</summary>
    [MethodImpl(Simd.Inline)]
    public double At(ReadOnlySpan<byte> elements, int index)
    {
        var bytes = elements[(index * Stride + Offset)..];
        return Kind != 'f' || IsBigEndian || Size == 2 ? Decode(bytes)
            : Size == 4 ? BinaryPrimitives.ReadSingleLittleEndian(bytes)
            : BinaryPrimitives.ReadDoubleLittleEndian(bytes);
    }

    [MethodImpl(Simd.Hot)]
    private double Decode(ReadOnlySpan<byte> bytes)
    {
        var bits = Size switch
        {
            8 => BinaryPrimitives.ReadUInt64LittleEndian(bytes),
            4 => BinaryPrimitives.ReadUInt32LittleEndian(bytes),
            2 => BinaryPrimitives.ReadUInt16LittleEndian(bytes),
            _ => bytes[0],
        };
        var spare = 64 - 8 * Size;
        bits = IsBigEndian ? BinaryPrimitives.ReverseEndianness(bits) >> spare : bits;
        return (Kind, Size) switch
        {
            ('f', 8) => BitConverter.UInt64BitsToDouble(bits),
            ('f', 4) => BitConverter.UInt32BitsToSingle((uint)bits),
            ('f', _) => (double)BitConverter.UInt16BitsToHalf((ushort)bits),
            ('i', _) => (long)bits << spare >> spare,
            _ => (double)bits,
        };
    }
}
