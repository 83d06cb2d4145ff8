using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wavegraph.Numerics;
using Wavegraph.Radios.Logs;

namespace Wavegraph.Radios.Intel;

/// <summary>A CSI record of the Linux 802.11n CSI Tool (Halperin et al.), from its length field on.</summary>
internal readonly ref struct Intel5300Record(ReadOnlySpan<byte> bytes, int headerBytes = Intel5300Record.HeaderBytes)
{
    public const byte CsiCode = 0xBB,
        FrameCode = 0xC1;

    /// <summary>The length field, the code and the CSI record's fixed fields.</summary>
    public const int HeaderBytes = 23;

    public const int Subcarriers = 30;

    private const double SpacingHz = 312.5e3;

    // The card backs off by 4.5 dB for three streams, not by the 4.77 dB of a third.
    private const double ThreeStreamGain = 2.8183829312644537;

    private static readonly double[] Offsets20MHz =
    [
        .. Steps(-28, 2, 14).Append(-1).Concat(Steps(1, 2, 14)).Append(28).Select(index => index * SpacingHz),
    ];
    private static readonly double[] Offsets40MHz = [.. Steps(-58, 4, Subcarriers).Select(index => index * SpacingHz)];

    // Powers of ten of whole decibels, from -Decibel0.
    private const int Decibel0 = 400;
    private static readonly double[] FromDecibels =
    [
        .. Enumerable.Range(-Decibel0, 2 * Decibel0).Select(decibels => Math.Pow(10, decibels / 10.0)),
    ];

    // The antennas of the stored rows, by row count and selection byte. Null where the byte names no distinct antennas.
    private static readonly int[]?[] Permutations = [.. Enumerable.Range(0, 4 * 64).Select(key => Permutation(key / 64, key % 64))];

    private readonly ReadOnlySpan<byte> bytes = bytes;

    public uint Microseconds => BinaryPrimitives.ReadUInt32LittleEndian(bytes[3..]);

    /// <summary>The card's count of measurements. A gap means that some never reached the log.</summary>
    public ushort Counter => BinaryPrimitives.ReadUInt16LittleEndian(bytes[7..]);

    public bool HasValidPermutation => Permutations[64 * Rows + (bytes[18] & 63)] is not null;

    public int ChainCount => Rows * Streams;

    public ReadOnlySpan<byte> Payload => bytes[headerBytes..SizeAt(bytes)];

    private int Rows => bytes[11];

    private int Streams => bytes[12];

    public static int[] AntennasOf(int rows, int selection) => Permutations[64 * rows + (selection & 63)] ?? Chains.InOrder(rows);

    public static double[] OffsetsOf(bool isWide) => isWide ? Offsets40MHz : Offsets20MHz;

    /// <summary>A record's size, length field included.</summary>
    public static int SizeAt(ReadOnlySpan<byte> bytes) => 2 + BinaryPrimitives.ReadUInt16BigEndian(bytes);

    /// <summary>Whether a CSI record whose sizes agree with each other starts here. It may be cut off further on.</summary>
    [MethodImpl(Simd.Inline)]
    public static bool StartsAt(ReadOnlySpan<byte> bytes, int headerBytes = HeaderBytes)
    {
        if (bytes.Length < HeaderBytes || bytes[2] != CsiCode || bytes[11] is < 1 or > 3 || bytes[12] is < 1 or > 3)
            return false;
        var csiBytes = 60 * bytes[11] * bytes[12] + 12;
        return BinaryPrimitives.ReadUInt16LittleEndian(bytes[19..]) == csiBytes && SizeAt(bytes) == headerBytes + csiBytes;
    }

    [MethodImpl(Simd.Hot)]
    public CsiPacket ToPacket(CsiFrame csi, float energy, double clock, int? sequence, long? sender)
    {
        var milliwatts = (Level(bytes[13]) + Level(bytes[14]) + Level(bytes[15])) * FromDecibels[Decibel0 - 44 - bytes[17]];
        return new()
        {
            Csi = csi,
            Antennas = AntennasOf(Rows, bytes[18]),
            OffsetsHz = OffsetsOf(isWide: (bytes[22] & 0x08) != 0),
            Scale = Scale(milliwatts, energy),
            PowerDbm = milliwatts > 0 ? 10 * Math.Log10(milliwatts) : double.NaN,
            NoiseDbm = (sbyte)bytes[16] is < 0 and not -127 and var noise ? noise : double.NaN,
            Clock = clock,
            Sequence = sequence,
            Sender = sender,
        };
    }

    private static double Level(byte rssi) => rssi == 0 ? 0 : FromDecibels[Decibel0 + rssi];

    private static IEnumerable<int> Steps(int first, int step, int count) => Enumerable.Range(0, count).Select(i => first + i * step);

    private static int[]? Permutation(int rows, int selection)
    {
        int[] antennas = [.. Enumerable.Range(0, rows).Select(row => (selection >> (2 * row)) & 3)];
        return antennas.Contains(3) || antennas.Distinct().Count() < rows ? null : antennas;
    }

    /// <summary>
    /// Each subcarrier is 3 spare bits and then a signed real and imaginary byte for each chain, at any bit offset. One long word
    /// so holds three chains of a subcarrier. Gives the sum of the squared magnitudes.
    /// </summary>
    [MethodImpl(Simd.Hot), SkipLocalsInit]
    public static unsafe float Unpack(ReadOnlySpan<byte> payload, int chains, Span<float> real, Span<float> imaginary)
    {
        const int AtOnce = 3;
        var step = 3 + 16 * chains;
        ArgumentOutOfRangeException.ThrowIfLessThan(Math.Min(real.Length, imaginary.Length), chains * Subcarriers);
        var lastWord = 8 * (payload.Length - sizeof(ulong));
        ArgumentOutOfRangeException.ThrowIfNegative(lastWord);
        var words = stackalloc ulong[Subcarriers];
        var energy = Vector256<float>.Zero;
        fixed (byte* bytes = payload)
        fixed (
            float* x = real,
                y = imaginary
        )
        {
            for (var chain = 0; chain < chains; chain += AtOnce)
            {
                nint subcarrier = 0,
                    bit = 3 + 16 * chain;
                for (; subcarrier < Subcarriers && bit < lastWord; subcarrier++, bit += step)
                    words[subcarrier] = *(ulong*)(bytes + (bit >> 3)) >> (int)(bit & 7);
                for (; subcarrier < Subcarriers; subcarrier++, bit += step)
                    words[subcarrier] = *(ulong*)(bytes + (lastWord >> 3)) >> (int)(bit - lastWord);

                for (var block = 0; block < Subcarriers; block += Simd.Lanes)
                {
                    // The last block overlaps the one before, whose subcarriers must not count twice.
                    var first = Math.Min(block, Subcarriers - Simd.Lanes);
                    var isNew = Vector256.GreaterThanOrEqual(Vector256<int>.Indices, Vector256.Create(block - first)).AsSingle();
                    var (low, high) = (Vector256.Load(words + first), Vector256.Load(words + first + 4));
                    var (two, at) = (Vector256.Narrow(low, high).AsInt32(), chain * Subcarriers + first);
                    var squares = Store(two, x + at, y + at);
                    if (chain + 1 < chains)
                        squares += Store(two >> 16, x + at + Subcarriers, y + at + Subcarriers);
                    if (chain + 2 < chains)
                        squares += Store(
                            Vector256.Narrow(low >>> 32, high >>> 32).AsInt32(),
                            x + at + 2 * Subcarriers,
                            y + at + 2 * Subcarriers
                        );
                    energy += squares & isNew;
                }
            }
        }

        return Vector256.Sum(energy);
    }

    /// <summary>Writes the two lowest bytes of each lane, and gives their squared magnitudes.</summary>
    [MethodImpl(Simd.Inline)]
    private static unsafe Vector256<float> Store(Vector256<int> pairs, float* real, float* imaginary)
    {
        var (x, y) = (Vector256.ConvertToSingle(pairs << 24 >> 24), Vector256.ConvertToSingle(pairs << 16 >> 24));
        x.Store(real);
        y.Store(imaginary);
        return Simd.Fma(x, x, y * y);
    }

    /// <summary>The factor to units of the square root of the signal-to-noise ratio, as the tool's authors define it.</summary>
    private double Scale(double milliwatts, double energy)
    {
        if (energy == 0 || milliwatts == 0)
            return 1;
        var perUnit = milliwatts * Subcarriers / energy;
        var thermal = (sbyte)bytes[16] is not -127 and var measured ? measured : -92;
        var noise = FromDecibels[Decibel0 + thermal] + perUnit * Rows * Streams;
        return Math.Sqrt((Streams == 3 ? ThreeStreamGain : Streams) * perUnit / noise);
    }
}
