using System.Text.RegularExpressions;
using Wavegraph.Algorithms.Formats;
using Wavegraph.Io.Recordings;

namespace Wavegraph.Io.Arrays;

/// <summary>Frames and truth from a file of arrays, or from a file for each sample, as the site's "array" maps them.</summary>
/// <param name="first">The file, or the first of many.</param>
/// <param name="others">The paths of the files that follow it.</param>
/// <param name="sitePath">The site, if there is one. Other files that it names count from its folder.</param>
/// <param name="options">The source's 'variable' and 'axes', which stand in for the site's.</param>
/// <param name="context">Hears of what is amiss.</param>
internal sealed partial class MappedArrays(
    ArrayFile first,
    IReadOnlyList<string> others,
    string? sitePath,
    IReadOnlyDictionary<string, string> options,
    NodeContext context
) : OpenedInput
{
    private readonly SiteFile? siteFile = sitePath is null ? null : SiteFile.Load(sitePath, context);

    public override string Format => first.Format;

    public ArrayFile File => first;

    private ArrayEntry Mapping =>
        (siteFile?.Array ?? new()) with
        {
            Variable = options.GetValueOrDefault("variable") ?? siteFile?.Array?.Variable,
            Axes = options.GetValueOrDefault("axes")?.Split(',').Select(AxisNamed).ToArray() ?? siteFile?.Array?.Axes,
        };

    /// <summary>The files of a recording folder that hold its CSI, in order.</summary>
    public static List<string> FilesIn(string folder, string? pattern)
    {
        // Sample 9 comes before sample 10.
        List<string> Matching(string relative) =>
            Path.Combine(folder, Path.GetDirectoryName(relative) ?? "") is var inner && Directory.Exists(inner)
                ?
                [
                    .. Directory
                        .EnumerateFiles(
                            inner,
                            Path.GetFileName(relative),
                            new EnumerationOptions { MatchCasing = MatchCasing.CaseInsensitive }
                        )
                        .OrderBy(path => Digits().Replace(path, number => number.Value.PadLeft(20, '0')), StringComparer.Ordinal),
                ]
                : [];

        if (pattern is not null)
        {
            return Matching(pattern.Replace('\\', '/')) is { Count: > 0 } named
                ? named
                : throw new InputException($"No file in {folder} matches {pattern}. Correct \"array.file\" in {SiteFile.Name}.");
        }

        string[] whole = ["csi.npy", "csi.npz", "csi.mat", "csi.h5", "csi.hdf5"],
            samples = ["samples/*.npy", "samples/*.mat", "*.npy", "*.mat"];
        return whole
            .Select(Matching)
            .Concat(
                samples.Select(kind =>
                    Matching(kind).FindAll(path => char.IsAsciiDigit(Path.GetFileNameWithoutExtension(path).LastOrDefault()))
                )
            )
            .FirstOrDefault(files => files.Count > 0)
            ?? [];
    }

    public override Feed<CsiFrame> Frames()
    {
        var (mapping, site) = (Mapping, siteFile?.ToSite(sitePath!));
        if (site is { OffsetsHz.Count: 0 })
            throw new InputException(
                $"{sitePath} has no \"subcarriers\", which {first.Path} needs. Give their \"count\" and \"spacingHz\"."
            );
        var arrays = first.Choose(mapping.Variable);
        var layout = new ArrayLayout(arrays[0], arrays.Count + others.Count > 1, mapping, site, first.Path);
        if (mapping.Axes is null)
            context.Note(
                $"{Path.GetFileName(first.Path)}: {arrays[0].Name} is {arrays[0]}, and is read as {ArrayLayout.Names(layout.Axes)}."
            );

        var times = Times();
        var count = (long)layout.Frames * arrays.Count * (1 + others.Count);
        if (times is not null && times.Length != count)
            throw new InputException(
                $"{first.Path} has {Words.Count(count, "frame")} and {Words.Count(times.Length, "time")}. Give one time for each frame."
            );
        var rate = siteFile?.FrameRateHz ?? (times is [var start, .., var end] && end > start ? (count - 1) / (end - start) : null);
        if (rate is null)
            context.Warn(
                $"{first.Path} does not say when its frames were taken, so they count as 1 a second. Give \"frameRateHz\" in a {SiteFile.Name}."
            );
        var header = (StreamHeader.Empty with { Rate = rate ?? 1 }).WithFact(
            Facts.EvenlySampled,
            times is null || ArrayFrames.AreEven(times, rate)
        );
        header = site is null
            ? header with
            {
                Axes = [Axis.Counting("link", layout.Links), Axis.Counting("subcarrier", layout.Subcarriers)],
            }
            : header.WithFramesOf(site);
        return new(header, Read(arrays, layout, times));
    }

    public override Feed<Tracks>? Truth()
    {
        if (Mapping is not { Truth: { } name, TruthScale: var scale })
            return null;
        var (places, times) = (Named(name), Times());
        var along = places.Shape switch
        {
            [_, 2 or 3] => 0,
            [2 or 3, _] => 1,
            _ => throw new InputException($"The truth {name} is {places}. Give x, y and perhaps z for each frame."),
        };
        var strides = places.Strides;
        double At(int frame, int coordinate) => scale * places.Real[frame * strides[along] + coordinate * strides[1 - along]];
        return new(
            StreamHeader.Empty,
            from frame in Enumerable.Range(0, Math.Min(places.Shape[along], times?.Length ?? int.MaxValue))
            where double.IsFinite(At(frame, 0) + At(frame, 1))
            let track = new Track(1, At(frame, 0), At(frame, 1)) { Z = places.Shape[1 - along] == 3 ? At(frame, 2) : double.NaN }
            select new Timed<Tracks>(TimeOf(frame, times) + siteFile!.TruthOffset, new([track]))
        );
    }

    private static ArrayAxis AxisNamed(string name) =>
        Enum.TryParse<ArrayAxis>(name, ignoreCase: true, out var axis) && Enum.IsDefined(axis)
            ? axis
            : throw new InputException($"'{name}' is no axis. Choose from {ArrayLayout.Names(Enum.GetValues<ArrayAxis>())}.");

    private double TimeOf(int frame, double[]? times) => times?[frame] ?? frame / (siteFile?.FrameRateHz ?? 1);

    private IEnumerable<Timed<CsiFrame>> Read(List<StoredArray> arrays, ArrayLayout layout, double[]? times)
    {
        var (index, misfits, notFinite, variable) = (0, 0, 0L, Mapping.Variable);
        foreach (var array in arrays.Concat(others.SelectMany(path => ArrayFile.Open(path, context).Choose(variable))))
        {
            var fits =
                array.Shape.SequenceEqual(arrays[0].Shape)
                && array.IsColumnMajor == arrays[0].IsColumnMajor
                && index < (times?.Length ?? int.MaxValue);
            for (var frame = 0; fits && frame < layout.Frames; frame++)
            {
                var csi = CsiFrame.Create(layout.Links, layout.Subcarriers, out var real, out var imaginary);
                layout.Read(array, frame, real, imaginary);
                notFinite += ArrayFrames.MarkLosses(real, imaginary, layout.Subcarriers);
                yield return new(TimeOf(index + frame, times), csi);
            }

            (index, misfits) = (index + layout.Frames, misfits + (fits ? 0 : 1));
        }

        if (misfits > 0)
            context.Warn(
                $"{Words.Count(misfits, "array")} of another shape or order than the first, which is {arrays[0]}, were left out. Save each shape apart."
            );
        if (notFinite > 0)
            context.Warn(ArrayFrames.NotFiniteWarning(first.Path, notFinite));
    }

    private double[]? Times()
    {
        var beside =
            Path.GetFileName(first.Path).StartsWith("csi.", StringComparison.OrdinalIgnoreCase) && Folder is { } folder
                ? Recording.Find(folder, "time.npy")
                : null;
        if ((Mapping.Time ?? (first.Variables.Contains("time") && others.Count == 0 ? "time" : beside)) is not { } name)
            return null;
        var (stored, scale) = (Named(name).Real, Mapping.TimeScale);
        double[] times = [.. Enumerable.Range(0, stored.Count).Select(frame => scale * stored[frame])];
        return times.Index().All(time => double.IsFinite(time.Item) && time.Item >= times[Math.Max(time.Index - 1, 0)])
            ? times
            : throw new InputException($"The times in {name} must be finite and never decrease. Sort the frames.");
    }

    private string? Folder => Path.GetDirectoryName(Path.GetFullPath(sitePath ?? first.Path));

    /// <summary>A variable of the CSI's file, or else a file of one array.</summary>
    private StoredArray Named(string name) =>
        (
            !first.Variables.Contains(name) && Recording.Find(Folder!, name) is { } path
                ? ArrayFile.Open(path, context).Choose(null)
                : first.Choose(name)
        )[0];

    [GeneratedRegex(@"\d+")]
    private static partial Regex Digits();
}
