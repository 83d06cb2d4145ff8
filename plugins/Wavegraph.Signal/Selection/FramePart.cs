using System.Runtime.CompilerServices;
using Wavegraph.Numerics;

namespace Wavegraph.Signal.Selection;

/// <summary>Some of a frame's links and subcarriers, in a given order.</summary>
internal sealed class FramePart(int[] links, int[] subcarriers, (int Links, int Subcarriers) whole)
{
    private readonly bool hasAllLinks = links.SequenceEqual(Enumerable.Range(0, whole.Links));
    private readonly bool hasWholeBand = subcarriers.SequenceEqual(Enumerable.Range(0, whole.Subcarriers));

    /// <summary>The indices that a parameter lists, or all of them where it lists none.</summary>
    public static int[] Listed(IReadOnlyList<int> indices, string parameter, int count)
    {
        if (indices.Any(index => index >= count))
            throw new InputException($"'{parameter}' names number {indices.Max()}, and the input has {count}. Count them from 0.");
        return indices.Count > 0 ? [.. indices.Distinct()] : [.. Enumerable.Range(0, count)];
    }

    [MethodImpl(Simd.Hot)]
    public CsiFrame Of(CsiFrame frame)
    {
        if (hasAllLinks && hasWholeBand)
            return frame;
        var part = CsiFrame.Create(links.Length, subcarriers.Length, out var real, out var imaginary);
        for (var row = 0; row < links.Length; row++)
        {
            Copy(frame.RealOf(links[row]), real[(row * subcarriers.Length)..]);
            Copy(frame.ImaginaryOf(links[row]), imaginary[(row * subcarriers.Length)..]);
        }

        return part.WithReadings(OfLinks(frame.Clocks), OfLinks(frame.CarrierOffsets));
    }

    [MethodImpl(Simd.Inline)]
    private void Copy(ReadOnlySpan<float> row, Span<float> into)
    {
        if (hasWholeBand)
        {
            row.CopyTo(into);
            return;
        }

        for (var i = 0; i < subcarriers.Length; i++)
            into[i] = row[subcarriers[i]];
    }

    private T[]? OfLinks<T>(ReadOnlySpan<T> readings)
    {
        if (readings.IsEmpty)
            return null;
        var kept = new T[links.Length];
        for (var row = 0; row < kept.Length; row++)
            kept[row] = readings[links[row]];
        return kept;
    }
}
