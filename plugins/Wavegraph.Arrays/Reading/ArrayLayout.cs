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

    private const int MostValuesInFrame = 1 << 24,
        SampledValues = 4096;

    private readonly StoredArray like;
    private readonly ArrayEntry mapping;
    private readonly int[] links;
    private readonly int realAt,
        imaginaryAt;
    private readonly ArrayBlock block;
    private int[] subcarriers;

    /// <param name="array">The first array. Any others must have its shape.</param>
    /// <param name="isOneOfMany">Whether it is one sample of a series, and so needs no axis of frames.</param>
    /// <param name="mapping">What the user said of it.</param>
    /// <param name="known">The lengths that the axes must have.</param>
    /// <param name="values">What real numbers are, if the user said so.</param>
    public ArrayLayout(StoredArray array, bool isOneOfMany, ArrayEntry mapping, FrameLengths known, StoredValues? values)
    {
        var what = $"{array.Name} in {array.Path} is {array}";
        like = array;
        (this.mapping, array) = (mapping, mapping.Reshape is { } lengths ? Reshaped(array, lengths, what) : array);
        var shape = array.Shape;
        values ??= mapping.Axes is null && HoldsPairs(array, known) ? StoredValues.ImaginaryFirst : null;
        var endsInParts = mapping.Axes is null && values != StoredValues.Magnitudes && EndsInParts(array, isOneOfMany, known);
        IsInterleaved =
            values is not (null or StoredValues.Magnitudes) && !array.IsComplex && !endsInParts && mapping.Axes?.Contains(Part) != true;
        Axes = mapping.Axes
            ?? (
                endsInParts ? [.. Guess(shape[..^1], isOneOfMany, known, what), Part]
                : IsInterleaved ? Guess([.. shape[..^1], shape[^1] / 2], isOneOfMany, known, what)
                : Guess(shape, isOneOfMany, known, what)
            );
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
        var partStride =
            IsInterleaved && Subcarriers % 2 == 0 ? subcarriers[1]
            : !IsInterleaved && !Axes.Contains(Part) ? 0
            : Positions(Part) is [_, var second] && !array.IsComplex ? second
            : throw new InputException(
                $"{what}. An axis called part must hold a real and an imaginary part, as two real numbers, "
                    + "and interleaved parts must be even in number. Correct the axes."
            );
        (realAt, imaginaryAt) = values == StoredValues.ImaginaryFirst ? (partStride, 0) : (0, partStride);
        subcarriers = IsInterleaved ? [.. subcarriers.Where((_, index) => index % 2 == 0)] : subcarriers;
        if (mapping.FftOrder)
            subcarriers = [.. subcarriers[^(Subcarriers / 2)..], .. subcarriers[..^(Subcarriers / 2)]];
        if (!known.Admit(Links, Subcarriers))
        {
            throw new InputException(
                $"{what}. As {Names(Axes)} that is {Words.Count(Links, "link")} and {Words.Count(Subcarriers, "subcarrier")}, "
                    + $"and {SiteFile.Name} has {known}. Correct the axes or the site."
            );
        }
    }

    /// <summary>Whether real and imaginary parts take turns along the subcarriers.</summary>
    public bool IsInterleaved { get; }

    public ArrayAxis[] Axes { get; }

    public int Frames { get; }

    public int Links => links.Length;

    public int Subcarriers => subcarriers.Length;

    public static string Names(IEnumerable<ArrayAxis> axes) => $"[{string.Join(", ", axes).ToLowerInvariant()}]";

    /// <summary>Whether another array has the first one's shape and order.</summary>
    public bool Fits(StoredArray array) => array.Shape.SequenceEqual(like.Shape) && array.IsColumnMajor == like.IsColumnMajor;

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
                real[next] = (float)(scale * block.Real(at + realAt));
                imaginary[next++] = (float)(sign * scale * (realAt != imaginaryAt ? block.Real(at + imaginaryAt) : block.Imaginary(at)));
            }
        }
    }

    /// <summary>Keeps these subcarriers, in this order.</summary>
    public void Keep(IEnumerable<int> bins) => subcarriers = [.. bins.Select(bin => subcarriers[bin])];

    // Two links or two subcarriers may come last as well, where the site says so.
    private static bool EndsInParts(StoredArray array, bool isOneOfMany, FrameLengths known) =>
        array is { IsComplex: false, Shape: [.., > 2, 2] }
        && array.Shape.Length > (isOneOfMany ? 1 : 2)
        && known is { Links: not 2, Subcarriers: not 2 };

    // Magnitudes have one sign, and signals of other radios have other lengths.
    private static bool HoldsPairs(StoredArray array, FrameLengths known) =>
        array is { IsComplex: false, Shape: [.., var length] }
        && length % 2 == 0
        && (
            known.Subcarriers > 0
                ? 2 * known.Subcarriers == length && !array.Shape.Contains(known.Subcarriers)
                : length >= 104 && BinLayout.IsUsual(length / 2)
        )
        && array.Reals().Take(SampledValues).ToList() is var sample
        && sample.TrueForAll(double.IsInteger)
        && sample.Min() < 0
        && sample.Max() > 0;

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

    private static ArrayAxis[] Guess(int[] shape, bool isOneOfMany, FrameLengths known, string what) =>
        AxisGuess.Of(shape, isOneOfMany, known) switch
        {
            [var only] => only,
            [] => throw new InputException(
                $"{what}, which in no order makes frames{(known == default ? "" : $" of the site's {known}")}. {Remedy}"
            ),
            var choices => throw new InputException($"{what}, which may be {string.Join(" or ", choices.Select(Names))}. {Remedy}"),
        };
}
