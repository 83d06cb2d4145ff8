using System.Text;

namespace Wavegraph.Sensing;

/// <summary>One packet's CSI as one radio captured it. Its shape may differ from that of the next.</summary>
[PortType("packets")]
public sealed record CsiPacket : IStorable<CsiPacket>, IViewable
{
    /// <summary>The values as stored, unscaled. Row <c>rx * Streams + tx</c> is stored receive row rx and transmit stream tx.</summary>
    public required CsiFrame Csi { get; init; }

    /// <summary>The antenna (0 for A) that each stored receive row came from.</summary>
    public required IReadOnlyList<int> Antennas { get; init; }

    /// <summary>Each subcarrier's distance from the carrier.</summary>
    public required IReadOnlyList<double> OffsetsHz { get; init; }

    /// <summary>Which subcarriers hold the channel, and not nulls, pilots or status words. Empty where all do.</summary>
    public IReadOnlyList<bool> Usable { get; init; } = [];

    /// <summary>The centre frequency, or NaN.</summary>
    public double CarrierHz { get; init; } = double.NaN;

    /// <summary>The factor that undoes the receiver's gain control, or 1 where the format gives none.</summary>
    public double Scale { get; init; } = 1;

    /// <summary>The received power in dBm, or NaN.</summary>
    public double PowerDbm { get; init; } = double.NaN;

    /// <summary>The receiver's noise floor in dBm, or NaN.</summary>
    public double NoiseDbm { get; init; } = double.NaN;

    /// <summary>What the file says was happening, such as <c>sitting</c>, where it says so.</summary>
    public string? Label { get; init; }

    /// <summary>The radio's own unwrapped clock in seconds. Unlike the stream's time it may step back.</summary>
    public double Clock { get; init; }

    /// <summary>Seconds since 1970 on the capturing machine, or NaN.</summary>
    public double WallClock { get; init; } = double.NaN;

    /// <summary>The sender's 12-bit sequence number, where the format has it.</summary>
    public int? Sequence { get; init; }

    /// <summary>The sender's 48-bit address, first byte highest, where the format has it.</summary>
    public long? Sender { get; init; }

    /// <summary>Which of the site's radios heard it.</summary>
    public int Radio { get; init; }

    /// <summary>The number of transmit streams.</summary>
    public int Streams => Csi.Links / Antennas.Count;

    /// <inheritdoc/>
    public long Bytes => 100 + Csi.Bytes;

    /// <inheritdoc/>
    public static CsiPacket FromArrays(IReadOnlyDictionary<string, NdArray> arrays) =>
        new()
        {
            Csi = CsiFrame.FromArrays(arrays),
            Antennas = arrays["antennas"].As<int>().ToArray(),
            OffsetsHz = arrays["offsetsHz"].As<double>().ToArray(),
            Usable = [.. arrays["usable"].As<byte>().ToArray().Select(flag => flag != 0)],
            CarrierHz = arrays["carrierHz"].As<double>()[0],
            Scale = arrays["scale"].As<double>()[0],
            PowerDbm = arrays["powerDbm"].As<double>()[0],
            NoiseDbm = arrays.GetValueOrDefault("noiseDbm")?.As<double>()[0] ?? double.NaN,
            Label = arrays.GetValueOrDefault("label") is { } label ? Encoding.UTF8.GetString(label.As<byte>()) : null,
            Clock = arrays["radioClock"].As<double>()[0],
            WallClock = arrays["wallClock"].As<double>()[0],
            Sequence = arrays["sequence"].As<int>()[0] is >= 0 and var sequence ? sequence : null,
            Sender = arrays["sender"].As<long>()[0] is >= 0 and var sender ? sender : null,
            Radio = arrays["radio"].As<int>()[0],
        };

    /// <summary>Whether a stored subcarrier holds the channel.</summary>
    public bool IsUsable(int subcarrier) => Usable.Count == 0 || Usable[subcarrier];

    /// <inheritdoc/>
    public IReadOnlyDictionary<string, NdArray> ToArrays()
    {
        var arrays = new Dictionary<string, NdArray>(Csi.ToArrays())
        {
            ["antennas"] = NdArray.Of<int>([.. Antennas]),
            ["offsetsHz"] = NdArray.Of<double>([.. OffsetsHz]),
            ["usable"] = NdArray.Of<byte>([.. OffsetsHz.Select((_, subcarrier) => (byte)(IsUsable(subcarrier) ? 1 : 0))]),
            ["carrierHz"] = NdArray.Of([CarrierHz]),
            ["scale"] = NdArray.Of([Scale]),
            ["powerDbm"] = NdArray.Of([PowerDbm]),
            ["noiseDbm"] = NdArray.Of([NoiseDbm]),
            ["radioClock"] = NdArray.Of([Clock]),
            ["wallClock"] = NdArray.Of([WallClock]),
            ["sequence"] = NdArray.Of([Sequence ?? -1]),
            ["sender"] = NdArray.Of([Sender ?? -1]),
            ["radio"] = NdArray.Of([Radio]),
        };
        if (Label is not null)
            arrays["label"] = NdArray.Of<byte>(Encoding.UTF8.GetBytes(Label));
        return arrays;
    }

    /// <inheritdoc/>
    public View Show(StreamHeader header) =>
        Csi.Show(header with { Axes = [Axis.Counting("row", Csi.Links), new("subcarrier offset", "Hz", OffsetsHz)] });
}
