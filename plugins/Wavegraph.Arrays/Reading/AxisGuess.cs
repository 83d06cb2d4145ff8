using Wavegraph.Formats;
using static Wavegraph.Formats.ArrayAxis;

namespace Wavegraph.Arrays.Reading;

/// <summary>What is known of a frame before its array is looked at. A length of 0 is unknown.</summary>
internal readonly record struct FrameLengths(int Links, int Subcarriers)
{
    public bool Admit(double links, double subcarriers) =>
        (Links == 0 || Links == links) && (Subcarriers == 0 || Subcarriers == subcarriers);

    public override string ToString() =>
        string.Join(" and ", new[] { Words.Count(Links, "link"), Words.Count(Subcarriers, "subcarrier") }.Where(count => count[0] != '0'));
}

/// <summary>Names the axes of an array whose user has not.</summary>
internal static class AxisGuess
{
    // An axis as short as the first is antennas, and one as long as the second is time unless WiFi has so many subcarriers.
    private const int MostAntennas = 8,
        MostOddSubcarriers = 256,
        MostLikelyLinks = 64;

    /// <summary>The orders that it may have. Frames come first and subcarriers last, unless the lengths speak against that.</summary>
    public static List<ArrayAxis[]> Of(int[] shape, bool isOneOfMany, FrameLengths known)
    {
        var all = Enumerable.Range(0, shape.Length);
        var choices = (
            from frame in isOneOfMany || shape.Length == 1 ? [-1] : all
            from subcarrier in all.Reverse()
            where frame != subcarrier
            select all.Select(axis =>
                    axis == frame ? Frame
                    : axis == subcarrier ? Subcarrier
                    : ArrayAxis.Link
                )
                .ToArray()
        ).ToList();
        double Length(ArrayAxis[] axes, ArrayAxis name) => StoredArray.Size(shape.Where((_, axis) => axes[axis] == name));
        var fitting = choices.FindAll(axes => known.Admit(Length(axes, ArrayAxis.Link), Length(axes, Subcarrier)));
        if (fitting.Count <= 1)
            return fitting;
        List<ArrayAxis[]> usual = fitting[0] == choices[0] ? [fitting[0]] : fitting;
        var likely = fitting.FindAll(axes =>
            (known.Subcarriers > 0 || BinLayout.IsUsual((int)Length(axes, Subcarrier)))
            && Length(axes, ArrayAxis.Link) <= Math.Max(MostLikelyLinks, known.Links)
            && (isOneOfMany || axes[0] == Frame || Length(axes, Frame) > MostAntennas)
        );
        if (likely.Count == 0 || (usual.Count == 1 && (known.Subcarriers > 0 || BinLayout.IsUsual(shape[^1]))))
            return usual;
        if (usual.Count == 1 && shape[^1] is > MostAntennas and <= MostOddSubcarriers)
            return shape[0] > MostAntennas || isOneOfMany ? usual : [.. usual, .. likely];
        return likely.FindAll(axes => axes[0] == Frame) is [var framesFirst] ? [framesFirst] : likely;
    }
}
