using Newtonsoft.Json;
using Newtonsoft.Json.Linq;

namespace Wavegraph.Runtime.Storage;

/// <summary>An output under its name in the folder, and the node that wrote it.</summary>
internal sealed record OutputFile(FileHash File, string? Node)
{
    public JObject ToJson()
    {
        var entry = File.ToJson();
        if (Node is not null)
            entry["node"] = Node;
        return entry;
    }
}

/// <summary>The files of an output folder that Wavegraph wrote and nobody has changed, as its receipt or its sweep lists them.</summary>
internal sealed class OwnFiles
{
    /// <summary>The list of a folder that has no receipt, as a sweep's has not.</summary>
    public const string ListName = ".wavegraph-outputs";

    private readonly string folder;
    private readonly List<OutputFile> listed = [];
    private readonly bool hasReceipt;

    public OwnFiles(string folder)
    {
        this.folder = folder;
        hasReceipt = Read(Receipt.FileName);
        Read(ListName);
    }

    public IEnumerable<OutputFile> Unchanged => listed.Where(IsUnchanged).DistinctBy(output => output.File.Path);

    /// <summary>Why the file of this name is the user's, or null where there is none that they would miss.</summary>
    public string? WhyTheUsers(string name) =>
        !File.Exists(Path.Combine(folder, name)) || (name == Receipt.FileName && hasReceipt) ? null
        : listed.FindAll(output => output.File.Path == name) is not { Count: > 0 } versions ? "was not written by an earlier run"
        : versions.Exists(IsUnchanged) ? null
        : "has been changed since it was written";

    private bool IsUnchanged(OutputFile output) =>
        new FileInfo(Path.Combine(folder, output.File.Path)) is { Exists: true } file
        && file.Length == output.File.Bytes
        && FileHash.Of(file.FullName).Hash == output.File.Hash;

    private bool Read(string name)
    {
        try
        {
            var path = Path.Combine(folder, name);
            if (!File.Exists(path) || JObject.Parse(File.ReadAllText(path)) is not { } list || list["outputs"] is not JArray outputs)
                return false;
            listed.AddRange(
                from entry in outputs.Concat(list["earlier"] as JArray ?? []).OfType<JObject>()
                let file = new FileHash($"{entry["path"]}", (entry["bytes"] as JValue)?.Value as long? ?? -1, $"{entry["xxh128"]}")
                where OutputFolder.IsPlain(file.Path)
                select new OutputFile(file, entry["node"]?.ToString())
            );
            return outputs.All(entry => entry is JObject file && file["xxh128"] is not null);
        }
        catch (JsonException)
        {
            return false;
        }
    }
}
