using System.CommandLine;
using System.ComponentModel;
using System.Diagnostics;
using Wavegraph.Editor;
using Wavegraph.Editor.Serving;
using Wavegraph.Runtime.Plugins;

namespace Wavegraph.Cli.Commands;

internal static class EditCommand
{
    public static Command Create()
    {
        var graph = new Argument<string?>("GRAPH")
        {
            Description = "A graph file, a shipped name, a site, or a new file's name.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var port = new Option<ushort>("--port") { Description = "The port on 127.0.0.1. Without it, any free one.", HelpName = "N" };
        var noBrowser = new Option<bool>("--no-browser") { Description = "Only prints the address." };
        var folders = new Option<string[]>("--folder")
        {
            Description = "A folder that the editor may use, beside the current one and the graph's. May be repeated.",
            HelpName = "DIR",
        };
        var command = new Command("edit", "Opens the visual editor in a browser.")
        {
            graph,
            port,
            noBrowser,
            folders,
            Installation.PluginsOption,
        };
        command.SetAction(
            async (parsed, _) =>
            {
                var (named, plugins) = (parsed.GetValue(graph), parsed.GetValue(Installation.PluginsOption) ?? []);
                var library = Installation.Graphs with { Added = Installation.Catalog(plugins).GraphFolders };
                var isShipped = named is not null && !File.Exists(named) && library.IsShipped(named);
                string[] beside = named is null || isShipped ? [] : [Path.GetDirectoryName(Path.GetFullPath(named))!];
                var roots = new Folders(
                    [Environment.CurrentDirectory, .. beside, .. parsed.GetValue(folders) ?? []],
                    Installation.Graphs.Folder!
                );
                var workspace = new Workspace(new([Installation.ShippedPlugins]), roots, [.. plugins, PluginFiles.Installed])
                {
                    PluginFolders = plugins,
                };
                var first =
                    named is null ? null
                    : isShipped ? workspace.CopyShipped(named)
                    : workspace.Open(Path.GetFullPath(Path.HasExtension(named) ? named : named + ".json"));

                using var interrupts = new Interrupts("Closing the editor.");
                await using var server = await EditorServer.StartAsync(workspace, parsed.GetValue(port));
                var address = server.AddressOf(first);
                Console.WriteLine(address);
                Terminal.Say("The editor runs until Ctrl+C. Anyone who has this address can use it.");
                foreach (var rescued in workspace.Rescued())
                    Terminal.Say($"{roots.Short(rescued)} holds unsaved work, which the start page offers.");
                if (!parsed.GetValue(noBrowser))
                    OpenBrowser(address);
                await Task.Delay(Timeout.Infinite, interrupts.Drain).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                foreach (var rescued in workspace.RescueUnsaved())
                    Errors.Warn($"There were unsaved changes, which are now in {rescued}.");
                return ExitCode.Done;
            }
        );
        return command.WithExamples(
            "edit",
            "edit wifi-doppler",
            "edit my-graph.json --folder ../recordings",
            "edit --no-browser --port 8080"
        );
    }

    private static void OpenBrowser(string address)
    {
        try
        {
            Process.Start(new ProcessStartInfo(address) { UseShellExecute = true })?.Dispose();
        }
        catch (Win32Exception)
        {
            Terminal.Say("No browser could be started. Open the address above.");
        }
    }
}
