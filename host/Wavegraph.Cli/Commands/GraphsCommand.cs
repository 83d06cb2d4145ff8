using System.CommandLine;

namespace Wavegraph.Cli.Commands;

internal static class GraphsCommand
{
    public static Command Create()
    {
        var name = new Argument<string?>("NAME")
        {
            Description = "A graph whose file to print, as a start for your own.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var command = new Command("graphs", "Lists the graphs that come with Wavegraph and its plugins, or prints one.")
        {
            name,
            Installation.PluginsOption,
        };
        command.SetAction(parsed =>
        {
            var catalog = Installation.Catalog(parsed.GetValue(Installation.PluginsOption));
            var library = Installation.Graphs with { Added = catalog.GraphFolders };
            if (parsed.GetValue(name) is { } chosen)
                Console.Write(File.ReadAllText(library.Shipped(chosen)));
            else
                Terminal.WriteColumns(
                    library.Names.Select(graph => new[] { graph, library.Load(library.Shipped(graph), new())?.Description ?? "" })
                );
        });
        return command.WithExamples(
            "graphs",
            "graphs wifi-doppler > my-graph.json",
            "graphs scenes/wifi-walk > my-scene.json",
            "graphs studies/mmwave-parts > my-study.json"
        );
    }
}
