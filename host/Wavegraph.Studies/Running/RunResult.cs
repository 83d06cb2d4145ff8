using Newtonsoft.Json;
using Wavegraph.Runtime.Storage;

namespace Wavegraph.Studies.Running;

/// <summary><c>result.json</c>: what a sweep needs of one run, and what that depended on. It is written last, whole or not at all.</summary>
internal sealed record RunResult
{
    private const string FileName = "result.json";
    private static readonly JsonSerializerSettings Json = new()
    {
        ContractResolver = new Newtonsoft.Json.Serialization.DefaultContractResolver
        {
            NamingStrategy = new Newtonsoft.Json.Serialization.CamelCaseNamingStrategy(),
        },
        DateParseHandling = DateParseHandling.None,
        NullValueHandling = NullValueHandling.Ignore,
    };

    public int Version { get; init; } = 1;

    /// <summary>Why the run failed, or null.</summary>
    public string? Error { get; init; }

    /// <summary>A hash of the resolved graph and of the tool's version.</summary>
    public string Recipe { get; init; } = "";

    /// <summary>The input or the example of each source.</summary>
    public IReadOnlyList<string> Sources { get; init; } = [];

    public bool IsSimulated { get; init; }

    public IReadOnlyList<FileHash> Inputs { get; init; } = [];

    /// <summary>The hash of each plugin that ran.</summary>
    public IReadOnlyDictionary<string, string> Builds { get; init; } = new Dictionary<string, string>();

    public IReadOnlyList<Metric> Metrics { get; init; } = [];

    public ErrorSpread? Errors { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public double Seconds { get; init; }

    public static bool IsIn(string folder) => File.Exists(Path.Combine(folder, FileName));

    /// <summary>The result, or null where there is none that can be read.</summary>
    public static RunResult? Read(string folder)
    {
        try
        {
            return IsIn(folder) ? JsonConvert.DeserializeObject<RunResult>(File.ReadAllText(Path.Combine(folder, FileName)), Json) : null;
        }
        catch (Exception error) when (error is JsonException or FileNotFoundException)
        {
            return null;
        }
    }

    public static void Forget(string folder)
    {
        if (IsIn(folder))
            File.Delete(Path.Combine(folder, FileName));
    }

    public void Write(string folder) => WholeFile.Write(Path.Combine(folder, FileName), JsonConvert.SerializeObject(this, Json) + "\n");
}

/// <summary>A figure that a node reported. Yes is 1 and no is 0.</summary>
internal sealed record Metric(string Node, string Name, double Value, string Unit, string? Meaning = null, Better Better = Better.Neither);

/// <summary>A run's errors as evenly spaced quantiles, each of which stands for an equal share of their count.</summary>
internal sealed record ErrorSpread(string Quantity, long Count, IReadOnlyList<float> Quantiles);
