using System.Security.Cryptography;
using System.Text;
using Wavegraph.Editor.Editing;
using Wavegraph.Runtime.Graphs;
using Wavegraph.Runtime.Planning;

namespace Wavegraph.Editor.Running;

/// <summary>What decides a run's results, as it stood at one moment. Places and groups are no part of it.</summary>
internal sealed class Recipe
{
    private const int MostFilesInFolder = 200;

    private readonly OrderedDictionary<string, (string Type, Dictionary<string, string> Values)> nodes = [];
    private readonly Dictionary<string, string> files = [];
    private readonly long seed;

    public Recipe(Workspace workspace, Plan plan, long seed)
    {
        this.seed = seed;
        foreach (var node in plan.Nodes)
        {
            var values = node.Parameters.ToDictionary(value => value.Key, value => GraphView.TextOf(value.Value));
            foreach (var path in node.Paths)
            {
                files[workspace.Folders.Short(path)] = VersionOf(workspace, path);
                foreach (var name in values.Keys.Where(name => values[name] == path).ToList())
                    values[name] = workspace.Folders.Holds(path) ? workspace.Folders.Short(path) : Path.GetFileName(path);
            }

            foreach (var (port, wires) in node.Inputs)
                values[$"{port} (wire)"] = string.Join(", ", wires.Select(wire => $"{wire.Node.SeedName}.{wire.Port.Name}"));
            values["assume"] = string.Join(", ", node.Assumed.Order(StringComparer.Ordinal));
            nodes[nodes.ContainsKey(node.SeedName) ? $"{node.Name} ({nodes.Count})" : node.SeedName] = (node.Description.Type, values);
        }
    }

    /// <summary>What is otherwise here than in an earlier one, a line for each.</summary>
    public List<string> ChangesFrom(Recipe earlier) =>
        [
            .. nodes.Keys.Union(earlier.nodes.Keys).SelectMany(name => Changes(name, earlier)),
            .. files
                .Where(file => earlier.files.GetValueOrDefault(file.Key, file.Value) != file.Value)
                .Select(file => $"{file.Key} was changed"),
            .. seed == earlier.seed ? [] : new[] { $"seed: {earlier.seed} → {seed}" },
        ];

    // A site or a scene counts by its text, so that saving it changes nothing. Recordings are too large for that.
    private static string VersionOf(Workspace workspace, string path)
    {
        static string Stamp(FileSystemInfo file) => $"{file.LastWriteTimeUtc.Ticks}";
        if (Address.Is(path) || !workspace.Folders.Holds(path))
            return "";
        if (Directory.Exists(path))
            return string.Join(' ', new DirectoryInfo(path).EnumerateFiles().Take(MostFilesInFolder).Select(Stamp));
        var file = new FileInfo(path);
        var text = workspace.Library.Unsaved(path)
            ?? (file is { Exists: true, Extension: ".json", Length: < WrittenJson.MostBytes } ? File.ReadAllText(path) : Stamp(file));
        return Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(text)));
    }

    private IEnumerable<string> Changes(string name, Recipe earlier)
    {
        static string Shown(string? value) => value is null or "" or "null" ? "none" : value;
        if (!earlier.nodes.TryGetValue(name, out var then))
            return [$"{name} was added ({nodes[name].Type})"];
        if (!nodes.TryGetValue(name, out var now))
            return [$"{name} was removed or bypassed"];
        if (now.Type != then.Type)
            return [$"{name}: {then.Type} → {now.Type}"];
        return from key in now.Values.Keys.Union(then.Values.Keys)
               let values = (Then: Shown(then.Values.GetValueOrDefault(key)), Now: Shown(now.Values.GetValueOrDefault(key)))
               where values.Then != values.Now
               select $"{name}.{key}: {values.Then} → {values.Now}";
    }
}
