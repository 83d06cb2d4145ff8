namespace Wavegraph.Sensing;

/// <summary>A run of evenly spaced frames, oldest first, stamped with its centre. Overlapping windows share their frames.</summary>
/// <param name="Frames">The frames, all of one shape.</param>
/// <param name="Interval">Seconds from one frame to the next.</param>
[PortType("windows")]
public sealed record CsiWindow(IReadOnlyList<CsiFrame> Frames, double Interval) : IStorable<CsiWindow>, IViewable
{
    /// <inheritdoc/>
    public long Bytes => Frames.Count * Frames[0].Bytes;

    /// <inheritdoc/>
    public static CsiWindow FromArrays(IReadOnlyDictionary<string, NdArray> arrays)
    {
        var csi = arrays["csi"];
        var size = csi.Data.Length / csi.Shape[0];
        var frames = new CsiFrame[csi.Shape[0]];
        for (var i = 0; i < frames.Length; i++)
        {
            frames[i] = CsiFrame.Create(csi.Shape[1], csi.Shape[2], out var real, out var imaginary);
            new NdArray(csi.ElementType, [real.Length], csi.Data.Slice(i * size, size)).CopyComplex(real, imaginary);
        }

        return new(frames, arrays["interval"].As<double>()[0]);
    }

    /// <inheritdoc/>
    public string? Misfit(ReadOnlySpan<int> axes) =>
        Frames[0].Misfit(axes) is not null || (axes is [var frames, _, _] && frames != Frames.Count)
            ? $"{Frames.Count} x {Frames[0].Links} x {Frames[0].Subcarriers}"
            : null;

    /// <inheritdoc/>
    public IReadOnlyDictionary<string, NdArray> ToArrays()
    {
        var size = 8 * Frames[0].Real.Length;
        var data = new byte[Frames.Count * size];
        for (var i = 0; i < Frames.Count; i++)
            NdArray.OfComplex(Frames[i].Real, Frames[i].Imaginary).Data.CopyTo(data.AsMemory(i * size));
        return new Dictionary<string, NdArray>
        {
            ["csi"] = new("c8", [Frames.Count, Frames[0].Links, Frames[0].Subcarriers], data),
            ["interval"] = NdArray.Of([Interval]),
        };
    }

    /// <inheritdoc/>
    public View Show(StreamHeader header) => Frames[Frames.Count / 2].Show(header with { Axes = [.. header.Axes.TakeLast(2)] });
}
