using Wavegraph.Runtime.Declarations;
using Wavegraph.Runtime.Execution;
using Wavegraph.Runtime.Planning;
using Wavegraph.Runtime.Plugins;

namespace Wavegraph.Tests.Runtime;

public sealed class ExtensionTests : IDisposable
{
    private static readonly string Shipped = Path.Combine(Command.ToolFolder, "plugins");

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_reader_s_parameters_and_outputs_become_the_source_s_and_one_that_clashes_is_named()
    {
        var reader = new ExtensionDescription(typeof(IReader).FullName!, "Acme.Reader", 1000)
        {
            Parameters = [new("gain", ValueKind.Number, "") { Default = 1.0 }, new("speed", ValueKind.Text, "")],
            Outputs = [new("light", "light", "") { IsAdded = true }, new("frames", "frames", "") { IsAdded = true }],
        };
        scratch.Write(
            $"Acme/{ManifestFile.Name}",
            ManifestFile.ToJson(new PluginManifest("Acme", "1.0.0", PluginManifest.CurrentSdk, [], [reader], [], []))
        );

        var catalog = new Catalog([scratch.Folder, Shipped]);

        var (source, doctor) = (catalog.Find("io.source")!.Description, catalog.Find("io.inspect")!.Description);
        Assert.Equal((ValueKind.Number, ValueKind.Number), (source.Parameter("gain")!.Kind, source.Parameter("speed")!.Kind));
        Assert.Equal(["light"], source.Outputs.Where(port => port.IsAdded).Select(port => port.Name));
        Assert.Equal((true, 0), (doctor.Parameter("gain") is not null, doctor.Outputs.Count));
        Assert.Null(catalog.Find("io.point-cloud")!.Description.Parameter("gain"));
        Assert.Contains("Acme adds the parameter 'speed' to io.source", Assert.Single(catalog.Warnings));
    }

    [Fact]
    public void Inspect_judges_a_plugin_s_graphs_by_their_own_needs()
    {
        scratch.Write(
            $"Acme/{ManifestFile.Name}",
            ManifestFile.ToJson(new PluginManifest("Acme", "1.0.0", PluginManifest.CurrentSdk, [], [], [], []))
        );
        foreach (
            var (name, needs) in new[] { ("acme-three", "\"radios\": 3"), ("acme-four", "\"radios\": 4"), ("acme-slip", "\"radio\": 1") }
        )
            scratch.Write($"Acme/graphs/{name}.json", $$"""{ "needs": { {{needs}} }, "nodes": {} }""");

        var said = Command
            .Wavegraph("inspect", Repository.PathOf("graphs/scenes/wifi-walk.json"), "--json", "--plugins", scratch.Folder)
            .Succeeded()
            .Output;

        Assert.Contains("\"canFeed\": \"acme-three, explore", said);
        Assert.Contains("acme-four: needs 4 or more receivers", said);
        Assert.Contains("acme-slip: needs 'radio', which is no known need. Did you mean 'radios'?", said);
    }

    [Fact]
    public async Task A_failure_of_the_reader_that_is_no_node_s_ends_the_run()
    {
        var plan = new Planner(new([Shipped]), new(Repository.PathOf("graphs"))).PlanFile("wifi-doppler", new());
        using var run = new GraphRun(plan, new() { Horizon = () => throw new ArithmeticException() });

        await Assert.ThrowsAsync<ArithmeticException>(() =>
            run.RunAsync().WaitAsync(TimeSpan.FromMinutes(1), TestContext.Current.CancellationToken)
        );
    }
}
