using Wavegraph.Formats;
using Wavegraph.Numerics;
using Wavegraph.Radios.Esp32;

namespace Wavegraph.Radios.Tables;

/// <summary>Where a table's rows hold their CSI, and what its numbers are: complex ones, pairs, magnitudes, or magnitudes and phases.</summary>
internal sealed class CsiCells
{
    private readonly List<CsiPart> firsts,
        seconds;
    private readonly NumberList first = new(),
        second = new();
    private readonly HashSet<int> usualLengths;
    private readonly PartKind kind;
    private readonly StoredValues values;
    private readonly bool areBytes;
    private readonly double radians;
    private float[] pairs = [];

    private CsiCells(TableLayout layout, List<CsiPart> firsts, List<CsiPart> seconds, StoredValues? stated)
    {
        (Layout, this.firsts, this.seconds, kind) = (layout, firsts, seconds, firsts[0].Kind);
        layout.Spilling = firsts[0].Spills ? firsts[0].Columns[0] : null;
        radians = seconds is [var phase, ..] && phase.Name.Contains("deg", StringComparison.OrdinalIgnoreCase) ? Math.PI / 180 : 1;
        var (sample, lengths, isComplex) = (new List<double>(), new List<int>(), false);
        using var table = layout.Sample();
        while (table.Next())
        {
            if (!Gather(table) || first.Count == 0)
                continue;
            sample.AddRange(first.Real);
            lengths.Add(first.Count);
            isComplex |= first.IsComplex;
        }

        sample.RemoveAll(double.IsNaN);
        usualLengths =
        [
            .. lengths
                .CountBy(length => length)
                .Where(uses => 10 * uses.Value >= lengths.Count && (uses.Value > 1 || lengths.Count < 3))
                .Select(uses => uses.Key),
        ];

        areBytes = kind == PartKind.Raw && !isComplex && stated != StoredValues.Magnitudes && AreUnsignedBytes(sample);
        var isSigned = areBytes || sample.Exists(value => value < 0);
        values = stated ?? (kind == PartKind.Raw && isSigned ? StoredValues.ImaginaryFirst : StoredValues.Magnitudes);
        ArePairs = !isComplex && seconds.Count == 0 && values != StoredValues.Magnitudes;
        if (
            stated is null
            && isSigned
            && !isComplex
            && kind != PartKind.Real
            && (!ArePairs || !sample.Exists(value => value > 0) || usualLengths.All(length => length % 2 == 1))
        )
            throw new InputException(
                $"{layout.File.Path} has negative numbers for its CSI, which are no magnitudes and do not look like pairs of parts. "
                    + "If they are decibels or phases, save the magnitudes. Otherwise give --set source.values=imaginaryFirst or realFirst."
            );
    }

    public TableLayout Layout { get; }

    /// <summary>Whether two numbers make one value, as an ESP32's do.</summary>
    public bool ArePairs { get; }

    /// <summary>The subcarriers' own numbers, where the headings count from below the carrier.</summary>
    public int[]? Subcarriers => firsts[0].Numbers is [< 0, ..] numbers && !ArePairs ? numbers : null;

    /// <param name="layout">One way to read the table.</param>
    /// <param name="options">What the user said of it.</param>
    /// <param name="byName">Whether the header is only a guess, which its names must bear out.</param>
    public static CsiCells? Find(TableLayout layout, CsiTableOptions options, bool byName)
    {
        if (options.CsiColumn is { } choice)
            return (!byName || !char.IsAsciiDigit(choice.FirstOrDefault())) && CsiPart.Stated(layout, choice) is { } stated
                ? new(layout, [stated], [], options.Values)
                : null;
        List<CsiPart> parts =
        [
            .. CsiPart.Lists(layout, byName).OrderBy(part => !part.IsNamed),
            .. layout.HasHeader ? CsiPart.Families(layout) : [],
        ];
        if (parts.Count == 0 && !layout.HasHeader && CsiPart.Unnamed(layout) is { } unnamed)
            parts.Add(unnamed);

        // Parts whose names differ only by their numbers are antennas.
        List<CsiPart> Of(PartKind kind) =>
            parts.Find(part => part.Kind == kind) is { } one
                ? parts.FindAll(part =>
                    part == one
                    || (
                        layout.HasHeader && part.Columns.Length == one.Columns.Length && Unnumbered(part) == Unnumbered(one) && !part.Spills
                    )
                )
                : [];
        var (real, imaginary, magnitudes, phases) = (Of(PartKind.Real), Of(PartKind.Imaginary), Of(PartKind.Magnitude), Of(PartKind.Phase));
        return real.Count > 0 && real.Count == imaginary.Count ? new(layout, real, imaginary, options.Values)
            : Of(PartKind.Raw) is [var raw, ..] raws && (raw.IsNamed || magnitudes.Count == 0) ? new(layout, raws, [], options.Values)
            : magnitudes.Count > 0 ? new(layout, magnitudes, phases.Count == magnitudes.Count ? phases : [], options.Values)
            : null;
    }

    public bool Has(Column column) => firsts.Concat(seconds).Any(part => part.Columns.Contains(column));

    /// <summary>Whether the row in hand has anything where the CSI belongs.</summary>
    public bool IsMeant(Table table) =>
        table.Text(firsts[0].Columns[0]).ContainsAny('[', '(') || TableLayout.IsValue(table.Text(firsts[0].Columns[0]));

    /// <summary>The row's values, with a row for each link, or null if they are damaged.</summary>
    public CsiFrame? Read(Table table)
    {
        if (!Gather(table) || first.Count == 0 || (seconds.Count > 0 && second.Count != first.Count))
            return null;
        var links = first.Width >= CsiPart.FewestListed && firsts.Count == 1 ? first.Count / first.Width : firsts.Count;
        var (count, each) = (first.Count, ArePairs ? 2 * links : links);
        if (count % each != 0 || !(usualLengths.Contains(count) || BinLayout.IsUsual(count / each)))
            return null;
        var csi = ArePairs ? ReadPairs(links) : ReadValues(links);
        return csi is not null && Simd.AreFinite(csi.Real) && Simd.AreFinite(csi.Imaginary) ? csi : null;
    }

    // Signed bytes that were printed as unsigned ones lie at both ends of their range.
    private static bool AreUnsignedBytes(List<double> sample)
    {
        double Share(double least, double most) => (double)sample.Count(value => value >= least && value <= most) / sample.Count;
        return sample.TrueForAll(value => value == (byte)value)
            && Share(0, 64) > 0.2
            && Share(192, 255) > Math.Max(0.05, 4 * Share(100, 156));
    }

    private static string Unnumbered(CsiPart part) => string.Concat(part.Name.Where(char.IsLetter));

    private int Spilled(Table table) => table.Count - Layout.Columns.Count;

    private bool Gather(Table table)
    {
        first.Clear();
        second.Clear();
        var isWhole = firsts[0].Columns.Length == 1 || !Layout.HasHeader || table.Count <= Layout.Columns.Count;
        foreach (var part in firsts)
            isWhole &= part.Read(table, Spilled(table), first);
        foreach (var part in seconds)
            isWhole &= part.Read(table, Spilled(table), second);
        return isWhole;
    }

    private CsiFrame ReadPairs(int links)
    {
        var numbers = first.Real;
        pairs = pairs.Length < numbers.Length ? new float[numbers.Length] : pairs;
        for (var i = 0; i < numbers.Length; i++)
            pairs[i] = areBytes ? (sbyte)(int)numbers[i] : (float)numbers[i];
        var count = links == 1 ? Esp32Bands.JoinWords(pairs.AsSpan(0, numbers.Length)) : numbers.Length;
        var csi = CsiFrame.Create(links, count / links / 2, out var real, out var imaginary);
        var realAt = values == StoredValues.RealFirst ? 0 : 1;
        for (var i = 0; i < real.Length; i++)
            (real[i], imaginary[i]) = (pairs[2 * i + realAt], pairs[2 * i + 1 - realAt]);
        return csi;
    }

    // An empty cell is a subcarrier that this packet lacks.
    private CsiFrame? ReadValues(int links)
    {
        var csi = CsiFrame.Create(links, first.Count / links, out var real, out var imaginary);
        var known = 0;
        for (var i = 0; i < real.Length; i++)
        {
            var (one, other) = (first.Real[i], seconds.Count > 0 ? second.Real[i] : first.Imaginary[i]);
            if (double.IsNaN(one + other))
                continue;
            var (sine, cosine) = kind == PartKind.Magnitude && seconds.Count > 0 ? Math.SinCos(radians * other) : (double.NaN, double.NaN);
            (real[i], imaginary[i]) = double.IsNaN(sine) ? ((float)one, (float)other) : ((float)(one * cosine), (float)(one * sine));
            known++;
        }

        // A last row that was cut short lacks its end.
        return known > 0 && (firsts[0].Columns.Length == 1 || !double.IsNaN(first.Real[^1]) || Subcarriers is not null) ? csi : null;
    }
}
