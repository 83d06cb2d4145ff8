using System.Text.Json.Nodes;
using Wavegraph.Formats;
using Wavegraph.RoundTrip.Devices;

namespace Wavegraph.Tests.RoundTrip;

/// <summary>The shipped ring of four devices, and what they might say.</summary>
internal static class Rings
{
    public static string SitePath { get; } = ScenePath("ring-site");

    public static SiteFile SiteAsWritten { get; } = Load();

    public static RingSite Ring { get; } = new(SiteAsWritten, "site.json");

    public static MacAddress[] Macs => Ring.Addresses;

    public static string ScenePath(string name) => Repository.PathOf($"graphs/scenes/{name}.json");

    /// <summary>A measurement with this real value on every subcarrier.</summary>
    public static Measurement Measured(uint clock = 0, float value = 1, sbyte offsetSteps = 0) =>
        new(clock, -50, offsetSteps, Measurement.Pack(64, Ring.Subcarriers, [.. Ring.Subcarriers.Select(_ => value)], new float[56]));

    /// <summary>The shipped walk with another length and ring.</summary>
    public static string WriteScene(this Scratch scratch, double seconds, string ring = "{}")
    {
        var scene = JsonNode.Parse(File.ReadAllText(ScenePath("ring-walk")))!;
        (scene["seconds"], scene["siteFile"], scene["ring"]) = (seconds, SitePath, JsonNode.Parse(ring));
        return scratch.Write("scene.json", scene.ToJsonString());
    }

    public static double Metric(string folder, string name) =>
        (double)JsonNode.Parse(File.ReadAllText(Path.Combine(folder, "metrics.json")))![name]!;

    private static SiteFile Load()
    {
        using var file = File.OpenRead(SitePath);
        return new JsonFile(SitePath, Assert.Fail).Read<SiteFile>(file);
    }
}
