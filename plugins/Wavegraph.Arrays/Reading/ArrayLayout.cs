using System.Runtime.CompilerServices;
using Wavegraph.Formats;
using Wavegraph.Numerics;
using static Wavegraph.Formats.ArrayAxis;

namespace Wavegraph.Arrays.Reading;

/// <summary>Where each frame, link and subcarrier lies in an array.</summary>
internal sealed class ArrayLayout
{
    private const string Remedy =
        "Give \"array\": { \"axes\": [...] } in site.json, or --set source.axes=..., from frame, link, tx, rx, subcarrier and part.";

    private const int MostValuesInFrame = 1 << 24;

    private readonly ArrayEntry mapping;
    private readonly int[] links,
        subcarriers;
    private readonly int partStride;
    private readonly ArrayBlock block;

    /// <param name="array">The first array. Any others must have its shape.</param>
    /// <param name="isOneOfMany">Whether it is one sample of a series, and so needs no axis of frames.</param>
    /// <param name="mapping">What the user said of it.</param>
    /// <param name="site">The lengths that the axes must have, if there is one.</param>
    public ArrayLayout(StoredArray array, bool isOneOfMany, ArrayEntry mapping, Site? site)
    {
        var what = $"{array.Name} in {array.Path} is {array}";
        (this.mapping, array) = (mapping, mapping.Reshape is { } lengths ? Reshaped(array, lengths, what) : array);
        var shape = array.Shape;
        Axes = mapping.Axes ?? Guess(shape, isOneOfMany, site, what);
        if (Axes.Length != shape.Length || Axes.Where(axis => axis != ArrayAxis.Link).CountBy(axis => axis).Any(uses => uses.Value > 1))
            throw new InputException(
                $"{what}, and its axes are given as {Names(Axes)}. Give {shape.Length} names, of which only link may come twice."
            );

        var time = Array.IndexOf(Axes, Frame);
        if (StoredArray.Size(shape.Where((_, axis) => axis != time)) > MostValuesInFrame)
            throw new InputException($"{what}. As {Names(Axes)} a frame has more than {MostValuesInFrame} values. {Remedy}");
        (Frames, block) = (time < 0 ? 1 : shape[time], new(array, time));
        var strides = block.Strides;
        int[] Positions(params ArrayAxis[] slowestFirst) =>
            slowestFirst
                .SelectMany(name => Enumerable.Range(0, shape.Length).Where(axis => Axes[axis] == name))
                .Aggregate(new int[1], (starts, axis) =>
                    [.. starts.SelectMany(start => Enumerable.Range(0, shape[axis]).Select(index => start + index * strides[axis]))]
                );
        (links, subcarriers) = (Positions(Tx, ArrayAxis.Link, Rx), Positions(Subcarrier));
        if (mapping.FftOrder)
            subcarriers = [.. subcarriers[^(Subcarriers / 2)..], .. subcarriers[..^(Subcarriers / 2)]];
        partStride =
            !Axes.Contains(Part) ? 0
            : Positions(Part) is [_, var second] && !array.IsComplex ? second
            : throw new InputException(
                $"{what}. An axis called part must hold a real and an imaginary part, as two real numbers. Correct the axes."
            );
        if (!Fits(site, Links, Subcarriers))
        {
            throw new InputException(
                $"{what}. As {Names(Axes)} that is {Words.Count(Links, "link")} and {Words.Count(Subcarriers, "subcarrier")}, "
                    + $"and {SiteFile.Name} has {Lengths(site!)}. Correct the axes or the site."
            );
        }
    }

    public ArrayAxis[] Axes { get; }

    public int Frames { get; }

    public int Links => links.Length;

    public int Subcarriers => subcarriers.Length;

    public static string Names(IEnumerable<ArrayAxis> axes) => $"[{string.Join(", ", axes).ToLowerInvariant()}]";

    /// <summary>Where each frame of an array starts. It must be read before the next is asked for.</summary>
    public IEnumerable<int> Starts(StoredArray array) => block.Steps(array);

    [MethodImpl(Simd.Hot)]
    public void Read(int start, Span<float> real, Span<float> imaginary)
    {
        var (scale, sign, next) = (mapping.Scale, mapping.Conjugate ? -1 : 1, 0);
        foreach (var link in links)
        {
            foreach (var subcarrier in subcarriers)
            {
                var at = start + link + subcarrier;
                real[next] = (float)(scale * block.Real(at));
                imaginary[next++] = (float)(sign * scale * (partStride > 0 ? block.Real(at + partStride) : block.Imaginary(at)));
            }
        }
    }

    // A site that lists no antennas or no subcarriers fits any number of them.
    private static bool Fits(Site? site, double links, double subcarriers) =>
        site is null
        || ((site.Links.Count == 0 || site.Links.Count == links) && (site.OffsetsHz.Count == 0 || site.OffsetsHz.Count == subcarriers));

    private static string Lengths(Site site) =>
        string.Join(
            " and ",
            new[] { Words.Count(site.Links.Count, "link"), Words.Count(site.OffsetsHz.Count, "subcarrier") }.Where(count => count[0] != '0')
        );

    private static StoredArray Reshaped(StoredArray array, int[] lengths, string what)
    {
        var (size, stated) = (StoredArray.Size(array.Shape), StoredArray.Size(lengths.Where(length => length != -1)));
        var shape = Array.ConvertAll(lengths, length => length == -1 ? (int)(size / stated) : length);
        return StoredArray.Size(shape) == size && shape.All(length => length > 0)
            ? array with
            {
                Shape = shape,
            }
            : throw new InputException(
                $"{what}, which cannot be reshaped to [{string.Join(", ", lengths)}]. Give lengths with the same product. One may be -1."
            );
    }

    /// <summary>Frames first and subcarriers last, unless the site's lengths fit one other order alone.</summary>
    private static ArrayAxis[] Guess(int[] shape, bool isOneOfMany, Site? site, string what)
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
        var fitting = choices.FindAll(axes => Fits(site, Length(axes, ArrayAxis.Link), Length(axes, Subcarrier)));
        if (fitting.Count == 1 || (fitting.Count > 1 && fitting[0] == choices[0]))
            return fitting[0];
        throw new InputException(
            fitting.Count > 1
                ? $"{what}, which may be {string.Join(" or ", fitting.Select(Names))}. {Remedy}"
                : $"{what}, which in no order makes frames{(site is null ? "" : $" of the site's {Lengths(site)}")}. {Remedy}"
        );
    }
}
