using System.Text.RegularExpressions;
using Wavegraph.Arrays.Writing;
using Wavegraph.Formats;

namespace Wavegraph.Arrays.Reading;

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
    ArrayReader options,
    NodeContext context
) : OpenedInput, IDisposable
{
    private const int FramesBetweenReports = 4096;

    private readonly Dictionary<string, ArrayFile> beside = [];
    private readonly SiteFile? siteFile = sitePath is null ? null : SiteFile.Load(sitePath, context);
    private ArrayFile? sample;

    public override string Format => first.Format;

    public override string? OpenChoice
    {
        get
        {
            if (Mapping.Variable is null && first.Variables.Count > 0 && first.Obvious is null)
                return "one array is chosen, with --set source.variable=NAME";
            var variable = first.Choose(Mapping.Variable);
            try
            {
                LayoutOf(variable, null);
                return null;
            }
            catch (InputException error) when (Mapping.Axes is null && error.InnerException is null)
            {
                return $"its axes are named. {error.Message}";
            }
        }
    }

    private ArrayEntry Mapping =>
        (siteFile?.Array ?? new()) with
        {
            Variable = options.Variable ?? siteFile?.Array?.Variable,
            Axes = options.Axes?.Split(',').Select(AxisNamed).ToArray() ?? siteFile?.Array?.Axes,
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
        var (mapping, site) = (Mapping, siteFile?.ToRoom(sitePath!));
        var variable = first.Choose(mapping.Variable);
        var layout = LayoutOf(variable, site);
        if (mapping.Axes is null)
            context.Note(
                $"{Path.GetFileName(first.Path)}: {variable.First.Name} is {variable.First}, and is read as {ArrayLayout.Names(layout.Axes)}"
                    + (
                        layout.IsInterleaved && options.Values is null
                            ? $", in pairs of an imaginary and a real part. --set {context.Name}.values says otherwise."
                            : "."
                    )
            );
        var isRaw = layout.IsInterleaved && !mapping.FftOrder;
        if (isRaw && site is { OffsetsHz: [_, ..] offsets } && offsets.SequenceEqual(offsets.Order()))
            RawBins.Sort(layout, first.ArraysOf(variable));
        var band =
            site is { OffsetsHz.Count: > 0 } ? new("subcarrier offset", "Hz", site.OffsetsHz)
            : isRaw ? RawBins.KeepUsable(layout, first.ArraysOf(variable))
            : Band(layout.Subcarriers);

        var times = Times();
        var count = layout.Frames * variable.Count * (1 + others.Count);
        if (times is not null && times.Count != count)
            throw new InputException(
                $"{first.Path} has {Words.Count(count, "frame")} and {Words.Count(times.Count, "time")}. Give one time for each frame."
            );
        var sampling = times is null
            ? new(siteFile?.FrameRateHz ?? count / Duration(), IsEven: true)
            : Sampling.Of(times.Seconds, siteFile?.FrameRateHz, context);
        if (sampling.Rate is null)
            context.Warn(
                $"{first.Path} does not say when its frames were taken, so they count as 1 a second. Give \"frameRateHz\" in a {SiteFile.Name}."
            );
        var header = sampling.ToHeader() with { Rate = sampling.Rate ?? 1 };
        foreach (var (variableName, fact) in FrameStore.FactsByVariable.Where(fact => first.Variables.ContainsKey(fact.Key)))
            header = header.WithFact(fact, Named(variableName).First().Reals().FirstOrDefault() != 0);
        header = siteFile?.WithFacts(header) ?? header;
        header = header with { Axes = [Axis.Counting("link", layout.Links), band] };
        header =
            site is null ? header
            : site.Receivers.Count == 0
                ? header.WithPart(IncompleteSite.NoAntennas).WithPart(new LoneRadio(site.KnownCarrierHz, 1, layout.Links))
            : band.Unit == "Hz" ? header.WithPart(site with { OffsetsHz = band.Values })
            : header.WithPart(new IncompleteSite("\"subcarriers\", with their \"count\" and \"spacingHz\""));
        return new(header, Read(variable, layout, times, sampling.Rate, count));
    }

    public override Feed<Tracks>? Truth()
    {
        if (Mapping is not { Truth: { } name, TruthScale: var scale })
            return null;
        var (places, times) = (Named(name).First(), Times());
        var along = places.Shape switch
        {
            [_, 2 or 3] => 0,
            [2 or 3, _] => 1,
            _ => throw new InputException($"The truth {name} is {places}. Give x, y and perhaps z for each frame."),
        };
        var block = new ArrayBlock(places, along);
        double At(int start, int coordinate) => scale * block.Real(start + coordinate * block.Strides[1 - along]);
        return new(
            StreamHeader.Empty,
            from step in block.Steps(places).Zip(Clock(times, siteFile?.FrameRateHz), (start, time) => (Start: start, Time: time))
            where double.IsFinite(At(step.Start, 0) + At(step.Start, 1))
            let z = places.Shape[1 - along] == 3 ? At(step.Start, 2) : double.NaN
            select new Timed<Tracks>(
                step.Time + siteFile!.TruthOffset,
                new([new Track(1, At(step.Start, 0), At(step.Start, 1)) { Z = z, HasVelocity = false }])
            )
        );
    }

    public override IReadOnlyDictionary<string, object> Findings()
    {
        var findings = new Dictionary<string, object> { ["arrays"] = first.Listing.Replace("; ", "\n") };
        if (first.Label is { } label)
            findings["label"] = label;

        // The magnitudes of pairs are those of the frames.
        if (OpenChoice is not null || !LayoutOf(first.Choose(Mapping.Variable), null).IsInterleaved)
            findings["sumOfMagnitudes"] = first.ArraysOf(first.Candidates).Sum(array => array.SumOfMagnitudes());
        return findings;
    }

    public void Dispose()
    {
        first.Dispose();
        foreach (var file in beside.Values)
            file.Dispose();
        sample?.Dispose();
    }

    private static ArrayAxis AxisNamed(string name) =>
        Enum.TryParse<ArrayAxis>(name, ignoreCase: true, out var axis) && Enum.IsDefined(axis)
            ? axis
            : throw new InputException($"'{name}' is no axis. Choose from {ArrayLayout.Names(Enum.GetValues<ArrayAxis>())}.");

    private static IEnumerable<double> Clock(ArrayTimes? times, double? rate) =>
        times?.Seconds ?? Enumerable.InfiniteSequence(0L, 1).Select(frame => frame / (rate ?? 1));

    // The offsets that 'convert' writes beside the CSI tell which axis is the subcarriers'.
    private ArrayLayout LayoutOf(ArrayVariable variable, Site? site) =>
        new(
            variable.First,
            variable.Count + others.Count > 1,
            Mapping,
            new(
                site?.Links.Count ?? 0,
                site is { OffsetsHz.Count: > 0 } ? site.OffsetsHz.Count
                    : Mapping.Axes is null
                    && first.Variables.GetValueOrDefault("offsetsHz")?.First.Count is { } stored
                    && stored == variable.First.Shape.LastOrDefault()
                        ? (int)stored
                    : 0
            ),
            options.Values
        );

    /// <summary>The seconds that a lone number such as duration_ms gives the whole file.</summary>
    private double? Duration() =>
        (
            from variable in first.Variables.Values
            let heading = new Column(variable.Name)
            where heading.Name == "duration" && variable is { Count: 1, First.Count: 1 } && others.Count == 0
            select first.ArraysOf(variable).First().Reals().First() * Units.Scale(heading.Unit, Quantity.Time)
        ).FirstOrDefault(seconds => seconds is > 1e-6 and < 1e9);

    private IEnumerable<StoredArray> ArraysOfSample(string path)
    {
        sample?.Dispose();
        sample = ArrayFile.Open(path, context);
        return sample.ArraysOf(sample.Choose(Mapping.Variable));
    }

    private IEnumerable<Timed<CsiFrame>> Read(ArrayVariable variable, ArrayLayout layout, ArrayTimes? times, double? rate, long count)
    {
        var (index, misfits, notFinite, like) = (0L, 0, 0L, variable.First);
        using var clock = Clock(times, rate).GetEnumerator();
        foreach (var array in first.ArraysOf(variable).Concat(others.SelectMany(ArraysOfSample)))
        {
            if (!layout.Fits(array) || index >= times?.Count)
            {
                for (var frame = 0; frame < layout.Frames; frame++, index++)
                    clock.MoveNext();
                misfits++;
                continue;
            }

            foreach (var start in layout.Starts(array))
            {
                var csi = CsiFrame.Create(layout.Links, layout.Subcarriers, out var real, out var imaginary);
                layout.Read(start, real, imaginary);
                notFinite += ArrayFrames.MarkLosses(real, imaginary, layout.Subcarriers);
                clock.MoveNext();

                // How far the file has been read in order says nothing here.
                if (++index % FramesBetweenReports == 0)
                    context.Progress((double)index / count);
                yield return new(clock.Current, csi);
            }
        }

        if (misfits > 0)
            context.Warn(
                $"{Words.Count(misfits, "array")} of another shape or order than the first, which is {like}, were left out. Save each shape apart."
            );
        if (notFinite > 0)
            context.Warn(ArrayFrames.NotFiniteWarning(first.Path, notFinite));
    }

    /// <summary>The offsets that 'convert' writes beside the CSI. An Intel card's are uneven, which counting would turn into steps of phase.</summary>
    private Axis Band(int subcarriers) =>
        first.Variables.GetValueOrDefault("offsetsHz") is { Count: 1, First: { IsComplex: false } stored }
        && stored.Count == subcarriers
        && Named("offsetsHz").First().Reals().ToArray() is var offsets
        && Array.TrueForAll(offsets, double.IsFinite)
            ? new("subcarrier offset", "Hz", offsets)
            : Axis.Counting("subcarrier", subcarriers);

    private ArrayTimes? Times()
    {
        var file =
            Path.GetFileName(first.Path).StartsWith("csi.", StringComparison.OrdinalIgnoreCase) && Folder is { } folder
                ? Readers.Find(folder, "time.npy")
                : null;
        return (Mapping.Time ?? (first.Variables.ContainsKey("time") && others.Count == 0 ? "time" : file)) is { } name
            ? new(Named(name), name, Mapping.TimeScale)
            : null;
    }

    private string? Folder => Path.GetDirectoryName(Path.GetFullPath(sitePath ?? first.Path));

    /// <summary>A variable of the CSI's file, or else a file of one array.</summary>
    private IEnumerable<StoredArray> Named(string name)
    {
        var file =
            !first.Variables.ContainsKey(name) && Readers.Find(Folder!, name) is { } path
                ? beside[path] = beside.GetValueOrDefault(path) ?? ArrayFile.Open(path, context)
                : first;
        return file.ArraysOf(file.Choose(file == first ? name : null));
    }

    [GeneratedRegex(@"\d+")]
    private static partial Regex Digits();
}
