using Wavegraph.Studies.Running;
using Wavegraph.Studies.Sweeps;

namespace Wavegraph.Studies.Results;

/// <summary>A figure that some run reported. It goes by its own name, or by <c>NODE.NAME</c> where several nodes of a run report it.</summary>
internal sealed record Column(string Name, string Node, string Unit, string? Meaning, Better Better)
{
    public string Title => Unit.Length > 0 ? $"{Name} ({Unit})" : Name;
}

/// <summary>What is kept of one run. Its values are by column, and may end before the columns do.</summary>
internal sealed record Row(SweepRun Run, double[] Values, string? Error, double Seconds)
{
    /// <summary>The first of each kind.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    public int WarningCount { get; init; }

    /// <summary>The paths that its sources read.</summary>
    public IReadOnlyList<string> Sources { get; init; } = [];

    public bool IsSimulated { get; init; }

    public double this[int column] => column < Values.Length ? Values[column] : double.NaN;
}

/// <summary>The figures of all of a sweep's runs, read back from their folders.</summary>
internal sealed class SweepResults
{
    private const int MostWarnings = 20;

    private readonly OrderedDictionary<string, Column> columns = new(StringComparer.OrdinalIgnoreCase);
    private readonly OrderedDictionary<string, (int Runs, string First)> warnings = [];

    // Thousands of runs read the same few inputs.
    private readonly Dictionary<string, IReadOnlyList<string>> sources = [];

    public SweepResults(Sweep sweep, ResultStore store)
    {
        (Sweep, Store) = (sweep, store);
        Rows = [.. sweep.Runs.Select(Read)];
    }

    public Sweep Sweep { get; }

    public ResultStore Store { get; }

    public IReadOnlyList<Row> Rows { get; }

    public IReadOnlyList<Column> Columns => columns.Values;

    /// <summary>The first few kinds of warning, each with how many runs gave it. Those of one kind differ only in their numbers.</summary>
    public IEnumerable<string> Warnings =>
        warnings.Values.Select(kind =>
            $"In {kind.Runs} of {Words.Count(Rows.Count, "run")}{(kind.Runs > 1 ? ", such as" : "")}: {kind.First}"
        );

    /// <summary>The causes of failure, the commonest first, each with its first run.</summary>
    public IEnumerable<string> Failures =>
        from row in Rows
        where row.Error is not null
        group row.Run by row.Error into cause
        orderby cause.Count() descending
        let first = cause.First()
        select $"{Words.Count(cause.Count(), "run")} failed, such as {first.Variant.Label} on {first.Input.Name}: {cause.Key}";

    public int IndexOf(string column) => columns.IndexOf(column);

    /// <summary>Whether two variants read different things for one input, as graphs do that each run on their own example.</summary>
    public static bool ReadOtherInputs(IReadOnlyList<Row> one, IReadOnlyList<Row> other) =>
        one.Where(row => row.Sources.Count > 0)
            .DistinctBy(row => row.Run.Input.Name)
            .Join(
                other.Where(row => row.Sources.Count > 0),
                row => row.Run.Input.Name,
                row => row.Run.Input.Name,
                (mine, theirs) => mine.Sources.Intersect(theirs.Sources).Any()
            )
            .Contains(false);

    private Row Read(SweepRun run)
    {
        var result = RunResult.Read(Store.FolderOf(run)) ?? new() { Error = "It has no result. Give the same command again." };
        var values = new List<double>();
        foreach (var metric in result.Metrics)
        {
            var name = result.Metrics.Count(other => other.Name == metric.Name) > 1 ? $"{metric.Node}.{metric.Name}" : metric.Name;
            columns.TryAdd(name, new(name, metric.Node, metric.Unit, metric.Meaning, metric.Better));
            values.AddRange(Enumerable.Repeat(double.NaN, columns.Count - values.Count));
            values[IndexOf(name)] = metric.Value;
        }

        var kinds = new List<string>();
        foreach (var kind in result.Warnings.GroupBy(text => string.Concat(text.Where(letter => !char.IsDigit(letter)))))
        {
            if (warnings.TryGetValue(kind.Key, out var known) || warnings.Count < MostWarnings)
                warnings[kind.Key] = (known.Runs + 1, known.First ?? kind.First());
            kinds.Add(known.First ?? kind.First());
        }

        var read = string.Join('\0', result.Sources);
        return new(run, [.. values], result.Error, result.Seconds)
        {
            Warnings = kinds,
            WarningCount = result.Warnings.Count,
            Sources = sources.GetValueOrDefault(read) ?? (sources[read] = result.Sources),
            IsSimulated = result.IsSimulated,
        };
    }
}
