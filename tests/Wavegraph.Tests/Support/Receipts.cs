using Newtonsoft.Json.Linq;

namespace Wavegraph.Tests.Support;

public static class Receipts
{
    /// <summary>A node's entry in the receipt of the run that wrote this folder.</summary>
    public static JToken Node(string folder, string name) =>
        JObject.Parse(File.ReadAllText(Path.Combine(folder, "run.json")))["nodes"]![name]!;

    public static long Count(this JToken node, string name) => (long?)node["counts"]?[name] ?? 0;
}
