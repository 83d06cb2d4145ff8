using System.Runtime.Loader;
using Wavegraph.Runtime.Declarations;
using Wavegraph.Runtime.Planning;
using Wavegraph.Runtime.Plugins;

namespace Wavegraph.Tests.Runtime;

public class PluginTests
{
    private static readonly string Shipped = Path.Combine(Command.ToolFolder, "plugins");

    [Fact]
    public async Task Planning_loads_no_plugin_and_a_run_only_those_that_it_uses()
    {
        var catalog = new Catalog([Shipped, Repository.OutputOf("Sample.Producer"), Repository.OutputOf("Sample.Consumer")]);
        var plan = new Planner(catalog, new(null)).PlanText("{ 'nodes': { 'a': { 'type': 'sample.thermometer' } } }", "graph.json", new());
        Assert.Empty(catalog.Loaded);

        await plan.Run();

        Assert.Equal(["Sample.Producer"], catalog.Loaded.Select(plugin => plugin.Name));
    }

    [Fact]
    public void Each_plugin_has_a_context_of_its_own_and_port_types_are_shared()
    {
        var catalog = new Catalog([Repository.OutputOf("Sample.Consumer"), Repository.OutputOf("Sample.Producer")]);
        var (producer, consumer) = (
            catalog.Find("sample.thermometer")!.Create().GetType(),
            catalog.Find("sample.total")!.Create().GetType()
        );

        Assert.NotSame(AssemblyLoadContext.GetLoadContext(producer.Assembly), AssemblyLoadContext.GetLoadContext(consumer.Assembly));
        Assert.NotSame(AssemblyLoadContext.Default, AssemblyLoadContext.GetLoadContext(producer.Assembly));
        Assert.Same(producer.BaseType!.GenericTypeArguments[0], consumer.BaseType!.GenericTypeArguments[0]);
    }

    [Fact]
    public void A_broken_or_newer_plugin_is_reported_and_leaves_the_rest_working()
    {
        using var scratch = new Scratch();
        var manifest = File.ReadAllText(Path.Combine(Repository.OutputOf("Sample.Producer"), ManifestFile.Name));
        scratch.Write($"cut/{ManifestFile.Name}", manifest[..100]);
        scratch.Write(
            $"newer/{ManifestFile.Name}",
            manifest.Replace("Sample.Producer", "Newer").Replace("\"sdkVersion\": \"0.", "\"sdkVersion\": \"9.")
        );
        scratch.Write($"no-code/{ManifestFile.Name}", manifest);

        var catalog = new Catalog([scratch.Folder, Shipped]);

        Assert.Collection(
            catalog.Warnings,
            cut => Assert.Contains("cannot be read", cut),
            newer => Assert.Contains("Update Wavegraph", newer)
        );
        Assert.Contains("Sample.Producer in", Assert.Throws<PluginException>(() => catalog.Find("sample.thermometer")!.Create()).Message);
        Assert.Equal("HighPass", catalog.Find("signal.high-pass")!.Create().GetType().Name);
    }

    [Fact]
    public void Two_plugins_that_claim_one_name_are_both_named()
    {
        using var scratch = new Scratch();
        var manifest = File.ReadAllText(Path.Combine(Repository.OutputOf("Sample.Producer"), ManifestFile.Name));
        scratch.Write(ManifestFile.Name, manifest.Replace("Sample.Producer", "Rival"));

        Assert.Collection(
            new Catalog([Repository.OutputOf("Sample.Producer"), scratch.Folder]).Warnings,
            type => Assert.StartsWith("Sample.Producer and Rival both have a port type 'sample.temperature'", type),
            node => Assert.StartsWith("Sample.Producer and Rival both have the node 'sample.thermometer'", node)
        );
    }

    [Fact]
    public void Every_shipped_node_port_and_parameter_has_its_help()
    {
        var helps = new Catalog([Shipped])
            .Kinds.Select(kind => kind.Description)
            .SelectMany(node =>
                node.Inputs.Concat(node.Outputs)
                    .Select(port => (Name: $"{node.Type} {port.Name}", port.Help))
                    .Concat(node.Parameters.Select(parameter => (Name: $"{node.Type} {parameter.Name}", parameter.Help)))
                    .Append((Name: node.Type, node.Help))
            )
            .ToList();

        Assert.NotEmpty(helps);
        Assert.Empty(helps.Where(help => help.Help.Length < 5).Select(help => help.Name).ToList());
    }
}
