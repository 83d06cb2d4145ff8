using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Wavegraph.Numerics;
using Wavegraph.Radios.Logs;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Wavegraph.Radios.Nexmon;

/// <summary>A Broadcom chip, and the bits of its packed floats. A chip with none stores 16-bit integers.</summary>
internal sealed record NexmonChip(string Name, int MantissaBits, int ExponentBits)
{
    private static readonly NexmonChip[] All =
    [
        new("bcm4339", 0, 0),
        new("bcm43455c0", 0, 0),
        new("bcm4358", 9, 5),
        new("bcm4366c0", 12, 6),
    ];

    public static string Choices => string.Join(", ", All.Select(chip => chip.Name));

    public static NexmonChip? OfId(int id) =>
        id switch
        {
            1 => All[0],
            101 or 0xA6DC => All[1],
            3 or 0xDEAD => All[2],
            106 or 0xE834 => All[3],
            _ => null,
        };

    public static NexmonChip Named(string name) =>
        Array.Find(All, chip => new[] { chip.Name, chip.Name[3..] }.Contains(name.Trim(), StringComparer.OrdinalIgnoreCase))
        ?? throw new InputException($"'{name}' is no chip that Nexmon runs on. Choose one of {Choices}.");

    /// <summary>From bit 0 up, a packed word holds the exponent, then the imaginary and the real part, each a magnitude and a sign.</summary>
    [MethodImpl(Simd.Hot)]
    public void Unpack(ReadOnlySpan<byte> values, Span<float> real, Span<float> imaginary)
    {
        if (MantissaBits == 0)
        {
            Chains.UnpackInt16(values, real, imaginary);
            return;
        }

        var words = MemoryMarshal.Cast<byte, Vector256<int>>(values);
        Span<Vector256<float>> reals = Simd.Vectors(real),
            imaginaries = Simd.Vectors(imaginary);
        var (magnitude, toSign) = (Vector256.Create((1 << (MantissaBits - 1)) - 1), MantissaBits - 1);
        for (var i = 0; i < reals.Length; i++)
        {
            var power = ((words[i] << (32 - ExponentBits) >> (32 - ExponentBits)) + Vector256.Create(127)) << 23;
            var (low, high) = (words[i] >>> ExponentBits, words[i] >>> (ExponentBits + MantissaBits));
            imaginaries[i] = Vector256.ConvertToSingle(low & magnitude) * (power | (low >>> toSign << 31)).AsSingle();
            reals[i] = Vector256.ConvertToSingle(high & magnitude) * (power | (high >>> toSign << 31)).AsSingle();
        }
    }
}

/// <summary>What Nexmon CSI (Gringoli et al.) sends for one core and one stream of one frame, under any of its headers.</summary>
internal readonly record struct NexmonDatagram(
    ReadOnlyMemory<byte> Values,
    long Sender,
    int SequenceControl,
    int Core,
    int Stream,
    int ChannelSpec,
    int? ChipId,
    double PowerDbm
)
{
    public int Bins => Values.Length / 4;

    /// <summary>Null for any other payload.</summary>
    [MethodImpl(Simd.Hot)]
    public static NexmonDatagram? Parse(ReadOnlyMemory<byte> payload)
    {
        var bytes = payload.Span;
        if (bytes is not [0x11, 0x11, ..] || Sizes(bytes) is not var (header, size))
            return null;
        if (header == 14)
            return new(Padded(payload[header..], size), RecordLog.Address(bytes[4..]), 0, 0, 0, 0, null, double.NaN);

        // Some routers swap the two bytes of the chain's number.
        var isLong = header == 44;
        var chain = bytes[header - 6] | bytes[header - 5];
        var power =
            isLong ? (sbyte)bytes[26]
            : ReadUInt16LittleEndian(bytes[2..]) == 0x1111 ? double.NaN
            : (sbyte)bytes[2];
        return new(
            payload.Slice(header, size),
            RecordLog.Address(bytes[(isLong ? 10 : 4)..]),
            ReadUInt16LittleEndian(bytes[(isLong ? 24 : 10)..]),
            chain & 7,
            chain >> 3 & 7,
            ReadUInt16LittleEndian(bytes[(header - 4)..]),
            ReadUInt16LittleEndian(bytes[(header - 2)..]),
            power
        );
    }

    /// <summary>The bytes of the header and of the values. Forks add bytes of their own at the end, so the channel's width must tell.</summary>
    private static (int Header, int Values)? Sizes(ReadOnlySpan<byte> bytes)
    {
        static bool IsWhole(int size) => size is 256 or 512 or 1024 or 2048;
        (int, int)? ofUnknownChip = null;
        foreach (var header in (ReadOnlySpan<int>)[44, 18])
        {
            var size = bytes.Length < header ? 0 : 64 << (bytes[header - 3] >> 3 & 7);
            if (!IsWhole(size) || bytes.Length - header - size is < 0 or >= 256)
                continue;
            if (NexmonChip.OfId(ReadUInt16LittleEndian(bytes[(header - 2)..])) is not null)
                return (header, size);
            ofUnknownChip = (header, size);
        }

        // The extractor of 2018 leaves its last value out.
        var rest = bytes.Length % 256;
        return rest is 14 or 18 or 44 && IsWhole(bytes.Length - rest) ? (rest, bytes.Length - rest)
            : IsWhole(bytes.Length - 10) ? (14, bytes.Length - 10)
            : ofUnknownChip;
    }

    private static ReadOnlyMemory<byte> Padded(ReadOnlyMemory<byte> values, int size) =>
        values.Length == size ? values : (byte[])[.. values.Span, .. new byte[size - values.Length]];
}
