using System.Numerics;
using System.Runtime.CompilerServices;

namespace Wavegraph.Sensing;

/// <summary>The channel of every link on every subcarrier at one instant. A link that was lost is all NaN.</summary>
[PortType("frames")]
public sealed class CsiFrame : IStorable<CsiFrame>, IViewable
{
    // All real parts, then all imaginary parts: the layout that vector loops want.
    private readonly ArraySegment<float> planes;
    private readonly double[]? clocks;
    private readonly float[]? carrierOffsets;

    private CsiFrame(int links, int subcarriers, ArraySegment<float> planes, double[]? clocks, float[]? carrierOffsets) =>
        (Links, Subcarriers, this.planes, this.clocks, this.carrierOffsets) = (links, subcarriers, planes, clocks, carrierOffsets);

    /// <summary>The number of rows.</summary>
    public int Links { get; }

    /// <summary>The number of columns.</summary>
    public int Subcarriers { get; }

    /// <summary>The real parts, [link, subcarrier].</summary>
    public ReadOnlySpan<float> Real => planes.Array.AsSpan(planes.Offset, planes.Count >> 1);

    /// <summary>The imaginary parts, [link, subcarrier].</summary>
    public ReadOnlySpan<float> Imaginary => planes.Array.AsSpan(planes.Offset + (planes.Count >> 1), planes.Count >> 1);

    /// <summary>Each link's receive time in seconds on its receiver's own clock. Empty where the radio gives none.</summary>
    public ReadOnlySpan<double> Clocks => clocks;

    /// <summary>The carrier offset in hertz that each link's receiver reported. Empty where the radio gives none.</summary>
    public ReadOnlySpan<float> CarrierOffsets => carrierOffsets;

    /// <summary>How the packets that make this frame were heard, or null. Only a source's own frames have it, and it is not stored.</summary>
    public Reception? Reception { get; private init; }

    /// <inheritdoc/>
    public long Bytes => 80 + 4L * planes.Count;

    /// <summary>One value. Hot loops use the spans.</summary>
    public Complex this[int link, int subcarrier] => new(RealOf(link)[subcarrier], ImaginaryOf(link)[subcarrier]);

    /// <summary>Creates a frame of zeros, to be filled through the two spans before it is sent.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CsiFrame Create(int links, int subcarriers, out Span<float> real, out Span<float> imaginary)
    {
        var size = checked(links * subcarriers);
        var planes = new float[2 * size];
        real = planes.AsSpan(0, size);
        imaginary = planes.AsSpan(size);
        return new(links, subcarriers, planes, null, null);
    }

    /// <summary>Makes a frame of all real parts and then all imaginary parts. It keeps the arrays, which must not change afterwards.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CsiFrame Of(int links, int subcarriers, ArraySegment<float> planes, double[]? clocks = null, float[]? carrierOffsets = null)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(planes.Count, 2L * links * subcarriers);
        return new(links, subcarriers, planes, clocks, carrierOffsets);
    }

    /// <summary>Creates a frame from a function of link and subcarrier.</summary>
    public static CsiFrame Create(int links, int subcarriers, Func<int, int, Complex> value)
    {
        var frame = Create(links, subcarriers, out var real, out var imaginary);
        for (var i = 0; i < real.Length; i++)
        {
            var z = value(i / subcarriers, i % subcarriers);
            (real[i], imaginary[i]) = ((float)z.Real, (float)z.Imaginary);
        }

        return frame;
    }

    /// <inheritdoc/>
    public static CsiFrame FromArrays(IReadOnlyDictionary<string, NdArray> arrays)
    {
        var csi = arrays["csi"];
        var frame = Create(csi.Shape[0], csi.Shape[1], out var real, out var imaginary);
        csi.CopyComplex(real, imaginary);
        return frame.WithReadings(
            arrays.GetValueOrDefault("clock")?.As<double>().ToArray(),
            arrays.GetValueOrDefault("cfo")?.As<float>().ToArray()
        );
    }

    /// <inheritdoc/>
    public string? Misfit(ReadOnlySpan<int> axes) =>
        axes is [.., var links, var subcarriers] && (links != Links || subcarriers != Subcarriers) ? $"{Links} x {Subcarriers}" : null;

    /// <summary>One link's real parts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<float> RealOf(int link) => Real.Slice(link * Subcarriers, Subcarriers);

    /// <summary>One link's imaginary parts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<float> ImaginaryOf(int link) => Imaginary.Slice(link * Subcarriers, Subcarriers);

    /// <summary>Whether a link is missing from this frame. Readers and nodes mark every subcarrier, so the first one tells.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsLost(int link) => float.IsNaN(Real[link * Subcarriers]);

    /// <summary>The same values with <see cref="Clocks"/> and <see cref="CarrierOffsets"/>. The frame keeps the arrays.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public CsiFrame WithReadings(double[]? clocks, float[]? carrierOffsets) => new(Links, Subcarriers, planes, clocks, carrierOffsets);

    /// <summary>The same values with the <see cref="Clocks"/> and <see cref="CarrierOffsets"/> of a frame that has as many links.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public CsiFrame WithReadingsOf(CsiFrame other) => WithReadings(other.clocks, other.carrierOffsets);

    /// <summary>The same frame with a <see cref="Reception"/>.</summary>
    public CsiFrame WithReception(Reception reception) => new(Links, Subcarriers, planes, clocks, carrierOffsets) { Reception = reception };

    /// <inheritdoc/>
    public IReadOnlyDictionary<string, NdArray> ToArrays()
    {
        var arrays = new Dictionary<string, NdArray> { ["csi"] = NdArray.OfComplex(Real, Imaginary, Links, Subcarriers) };
        if (clocks is not null)
            arrays["clock"] = NdArray.Of(Clocks);
        if (carrierOffsets is not null)
            arrays["cfo"] = NdArray.Of(CarrierOffsets);
        return arrays;
    }

    /// <summary>The amplitude and the phase of up to four links, spread from the first to the last.</summary>
    public View Show(StreamHeader header)
    {
        const int MostLinks = 4;
        int[] links =
        [
            .. Enumerable.Range(0, Math.Min(Links, MostLinks)).Select(i => Links <= MostLinks ? i : i * (Links - 1) / (MostLinks - 1)),
        ];
        var axis = header.Axes is [_, var band] && band.Values.Count == Subcarriers ? band : Axis.Counting("subcarrier", Subcarriers);
        View Panel(string quantity, Func<float, float, float> value)
        {
            var lines = Array.ConvertAll(links, link =>
            {
                var values = new float[Subcarriers];
                for (var i = 0; i < values.Length; i++)
                    values[i] = value(ImaginaryOf(link)[i], RealOf(link)[i]);
                return new Line($"link {link}", values);
            });
            return Subcarriers > 1
                ? new LinesView(quantity, axis, lines)
                : new ValuesView(quantity, lines.ToDictionary(line => line.Name, line => (double)line.Values.Span[0]));
        }

        return new PanelsView([Panel("amplitude", (y, x) => MathF.Sqrt(x * x + y * y)), Panel("phase (rad)", MathF.Atan2)]);
    }
}

/// <summary>What radios said of the packets of one frame.</summary>
/// <param name="PowerDbm">Each radio's received power, or NaN.</param>
/// <param name="Sender">The sender's 48-bit address, first byte highest, where the format has it.</param>
public sealed record Reception(IReadOnlyList<float> PowerDbm, long? Sender);
