using Newtonsoft.Json.Linq;

namespace Wavegraph.Studies;

/// <summary>Brings an earlier version of a receipt up to date, so that its run can still be repeated and compared.</summary>
internal static class ReceiptMigration
{
    /// <summary>Changes the receipt in place, and names the outputs that cannot be compared because their format has changed.</summary>
    public static List<string> FromVersion1(JObject receipt)
    {
        List<JObject> ParametersOf(string type) =>
            [
                .. receipt
                    .SelectTokens("graph.nodes.*")
                    .OfType<JObject>()
                    .Where(node => $"{node["type"]}" == type)
                    .Select(node => node["parameters"])
                    .OfType<JObject>(),
            ];

        ParametersOf("io.write-tracks").ForEach(writer => writer["brief"] = true);
        return ParametersOf("evaluation.score").ConvertAll(score => $"{score["file"]}");
    }
}
