using System.Numerics;
using System.Runtime.CompilerServices;
using Wavegraph.Numerics;
using Wavegraph.Radios.Logs;

namespace Wavegraph.Radios.Nexmon;

/// <summary>Joins the Nexmon datagrams of one WiFi frame into a packet. A chain whose datagram is missing is lost in its packet.</summary>
internal sealed class NexmonJoiner(NexmonChip? statedChip)
{
    private readonly NexmonBands bands = new();
    private readonly List<NexmonDatagram> parts = [];
    private NexmonChip? chip = statedChip;
    private double time;
    private ulong chains,
        known;

    public delegate CsiFrame Room(int links, int subcarriers, out Span<float> real, out Span<float> imaginary);

    /// <summary>Where a packet's values go.</summary>
    public Room NewValues { get; init; } = CsiFrame.Create;

    public string? Chip => chip?.Name;

    /// <summary>How many have gone into packets.</summary>
    public long Datagrams { get; private set; }

    /// <summary>
    /// Whether the packet in hand has every chain that earlier ones had, so that a live reader need not wait for the next.
    /// </summary>
    public bool IsWhole => known != 0 && (chains & known) == known;

    /// <summary>Gives the packet before, if this datagram starts another.</summary>
    [MethodImpl(Simd.Hot)]
    public CsiPacket? Add(NexmonDatagram part, double arrival)
    {
        // Retries and control frames repeat a sequence number, so a chain that comes again starts a packet too.
        var chain = 1UL << (8 * part.Core + part.Stream);
        var isAnother =
            parts.Count > 0
            && (
                (chains & chain) != 0
                || parts[0].Sender != part.Sender
                || parts[0].SequenceControl != part.SequenceControl
                || parts[0].Bins != part.Bins
            );
        var whole = isAnother ? Join() : null;
        if (parts.Count == 0)
            time = arrival;
        parts.Add(part);
        chains |= chain;
        return whole;
    }

    public CsiPacket? Flush() => parts.Count > 0 ? Join() : null;

    [MethodImpl(Simd.Hot)]
    private CsiPacket Join()
    {
        var (first, cores, streams) = (parts[0], 0u, 0);
        chip ??= NexmonChip.OfId(first.ChipId ?? 1)
            ?? throw new InputException(
                $"The capture's chip has the unknown id 0x{first.ChipId:X4}. "
                    + $"Name it with --set source.chip=NAME, as one of {NexmonChip.Choices}."
            );
        foreach (var part in parts)
            (cores, streams) = (cores | 1u << part.Core, Math.Max(streams, part.Stream + 1));

        var (rows, bins) = (BitOperations.PopCount(cores), first.Bins);
        var csi = NewValues(rows * streams, bins, out var real, out var imaginary);
        if (parts.Count < csi.Links)
        {
            real.Fill(float.NaN);
            imaginary.Fill(float.NaN);
        }

        Band? band = null;
        foreach (var part in parts)
        {
            var row = (BitOperations.PopCount(cores & ((1u << part.Core) - 1)) * streams + part.Stream) * bins;
            chip.Unpack(part.Values.Span, real.Slice(row, bins), imaginary.Slice(row, bins));
            band ??= bands.Of(real.Slice(row, bins), imaginary.Slice(row, bins));
        }

        (known, chains, Datagrams) = (known | chains, 0, Datagrams + parts.Count);
        parts.Clear();
        return new()
        {
            Csi = csi,
            Antennas = BitOperations.IsPow2(cores + 1) ? Chains.InOrder(rows) : Listed(cores),
            OffsetsHz = band!.OffsetsHz,
            Usable = band.Usable,
            CarrierHz = first.ChipId is null ? double.NaN : Band.CarrierOf(first.ChannelSpec & 255),
            PowerDbm = first.PowerDbm,
            Clock = time,
            WallClock = time,
            Sender = first.Sender,
            Sequence = first.ChipId is null ? null : first.SequenceControl >> 4,
        };
    }

    private static int[] Listed(uint cores) => [.. Enumerable.Range(0, Chains.Most).Where(core => (cores >> core & 1) != 0)];
}
