using System.Collections.Concurrent;
using System.IO.Hashing;
using System.Text;
using Newtonsoft.Json;
using Wavegraph.Runtime.Declarations;
using Wavegraph.Runtime.Planning;
using Wavegraph.Runtime.Plugins;
using Wavegraph.Runtime.Storage;
using Wavegraph.Studies.Results;
using Wavegraph.Studies.Sweeps;

namespace Wavegraph.Studies.Running;

/// <summary>A sweep's folder. It has a folder for each run, and knows which results still hold.</summary>
internal sealed class ResultStore
{
    private readonly ConcurrentDictionary<string, Lazy<FileHash?>> inputs = [];
    private readonly Catalog catalog;

    public ResultStore(string path, Catalog catalog, Replacing replacing = Replacing.Own)
    {
        // Trying it as a run would gives the same messages for a folder that cannot be written.
        using var trial = new OutputFolder(path, replacing);
        (Folder, this.catalog, Replacing) = (trial.Path, catalog, replacing);
        if (File.Exists(Path.Combine(Folder, Receipt.FileName)))
            throw new InputException($"{path} holds a single run, whose report would be replaced. Choose another --out.");

        // With runs and no list of outputs, nothing tells whether the table was changed. It is then set aside at the end.
        if (!Directory.Exists(Path.Combine(Folder, "runs")) || File.Exists(Path.Combine(Folder, OwnFiles.ListName)))
            trial.Demand(SweepFiles.Names);
        Directory.CreateDirectory(Path.Combine(Folder, "runs"));
    }

    public string Folder { get; }

    public Replacing Replacing { get; }

    /// <summary>Throws if a folder for a single run holds a sweep.</summary>
    public static void DemandNoSweep(string path)
    {
        if (File.Exists(Path.Combine(path, ResultsTable.FileName)) && Directory.Exists(Path.Combine(path, "runs")))
            throw new InputException($"{path} holds a sweep, whose report would be replaced. Choose another --out.");
    }

    /// <summary>What decides a run's outputs, apart from its files and plugins.</summary>
    public static string Recipe(Plan plan, SweepRun run)
    {
        // A file that a recording has gained, such as its truth, is among no earlier run's inputs.
        var entries = Directory.Exists(run.Input.Path) ? Directory.GetFiles(run.Input.Path) : [];
        var nodes = Receipt.ResolvedGraph(plan)["nodes"]!.ToString(Formatting.None);
        var hash = new XxHash128();
        hash.Append(
            Encoding.UTF8.GetBytes(string.Join('\0', [$"{PluginManifest.CurrentSdk}", nodes, .. entries.Order(StringComparer.Ordinal)]))
        );
        return FileHash.Text(hash);
    }

    public string FolderOf(SweepRun run) => Path.Combine(Folder, "runs", run.Key);

    /// <summary>Whether the run has succeeded with the same graph, inputs and plugins. Any other result of it is forgotten.</summary>
    public bool KeepIfCurrent(SweepRun run, Func<Plan> plan)
    {
        var folder = FolderOf(run);
        var isCurrent =
            RunResult.Read(folder) is { Error: null } result
            && result.Recipe == Recipe(plan(), run)
            && result.Builds.All(build =>
                catalog.Plugins.Any(plugin => plugin.Name == build.Key && PluginBuild.Hash(plugin) == build.Value)
            )
            && result.Inputs.All(input => Now(input.Path) == input);
        if (!isCurrent)
            RunResult.Forget(folder);
        return isCurrent;
    }

    private FileHash? Now(string input) => inputs.GetOrAdd(input, path => new(() => File.Exists(path) ? FileHash.Of(path) : null)).Value;
}
