using System.IO.Hashing;
using System.Text;
using Newtonsoft.Json.Linq;
using Wavegraph.Runtime.Graphs;

namespace Wavegraph.Studies.Sweeps;

/// <summary>A sweep as its file has it, with its paths and patterns resolved.</summary>
internal sealed record SweepFile(string Path)
{
    public const int FormatVersion = 1;

    public string Name => System.IO.Path.GetFileNameWithoutExtension(Path);

    public string Description { get; init; } = "";

    public IReadOnlyList<Contender> Contenders { get; init; } = [];

    public IReadOnlyList<SweepInput> Inputs { get; init; } = [];

    /// <summary>How many points are drawn where a parameter has a range.</summary>
    public int Samples { get; init; }

    public IReadOnlyList<long> Seeds { get; init; } = [];

    /// <summary>The figures whose mean is ranked. With none, the usual ones for truth or for a route.</summary>
    public IReadOnlyList<string> RankBy { get; init; } = [];

    /// <summary>Null leaves it to the figures.</summary>
    public Better? Best { get; init; }
}

/// <summary>A graph to try, or another tool's tracks.</summary>
/// <param name="Name">Its label.</param>
/// <param name="Graph">The graph's full path.</param>
/// <param name="Tracks">Where the other tool's tracks are, with <c>{input}</c> for the input's name.</param>
/// <param name="Parameters">The sweep's parameters and its own.</param>
internal sealed record Contender(string Name, string Graph, Setting? Tracks, IReadOnlyList<Varied> Parameters);

/// <summary>An input under its label. With no options it is each graph's own example. Of several paths the first stands for it.</summary>
internal sealed record SweepInput(string Name, IReadOnlyDictionary<string, string> Options, bool IsHeldOut)
{
    public string? Path => Options.FirstOrDefault(option => option.Key.EndsWith("input", StringComparison.Ordinal)).Value;
}

/// <summary>A parameter with the values to try, or with a range to draw them from.</summary>
internal sealed record Varied(string Target, IReadOnlyList<JToken> Values, RandomRange? Range, Location Where)
{
    public bool IsFixed => Values.Count == 1;
}

internal sealed record RandomRange(double From, double To, bool IsLog, bool IsWhole)
{
    /// <summary>A draw follows from the parameter's name and its number, so more samples or parameters leave the earlier ones alone.</summary>
    public JToken Draw(string parameter, int sample)
    {
        var share = (XxHash64.HashToUInt64(Encoding.UTF8.GetBytes(parameter), sample) >> 11) / (double)(1L << 53);
        var to = IsWhole ? Math.Floor(To) + 1 : To;
        var from = IsWhole ? Math.Ceiling(From) : From;
        var value = IsLog ? from * Math.Pow(to / from, share) : from + (to - from) * share;
        if (IsWhole)
            return (long)Math.Min(Math.Floor(value), To);

        // Short enough to read and to type, and a thousand steps across even a narrow range.
        var step = Math.Min(Math.Abs(value), To - From) / 1000;
        return Math.Clamp(Math.Round(value, step > 0 ? Math.Clamp(-(int)Math.Floor(Math.Log10(step)), 0, 15) : 15), From, To);
    }
}
