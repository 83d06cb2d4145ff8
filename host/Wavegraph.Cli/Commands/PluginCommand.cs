using System.CommandLine;
using Wavegraph.Packages;
using Wavegraph.Runtime.Plugins;

namespace Wavegraph.Cli.Commands;

internal static class PluginCommand
{
    public static Command Create() =>
        new Command("plugin", "Installs, lists and removes plugins.") { Install(), List(), Remove() }.WithExamples(
            "plugin install Acme.Radio",
            "plugin list",
            "plugin remove Acme.Radio"
        );

    private static Command Install()
    {
        var what = new Argument<string>("PLUGIN") { Description = "A package's id, a .nupkg file, or the folder that it was built into." };
        var version = new Option<string>("--version") { Description = "This version, and not the latest.", HelpName = "VERSION" };
        var sources = new Option<string[]>("--source")
        {
            Description = "A feed's folder, address or name, in place of those in nuget.config. May be repeated.",
            HelpName = "FEED",
        };
        var command = new Command("install", "Installs a plugin with its dependencies. A plugin is code that runs with your rights.")
        {
            what,
            version,
            sources,
        };
        command.SetAction(
            async (parsed, _) =>
            {
                using var store = new PluginStore();
                using var installer = new Installer(store);
                var feeds = parsed.GetValue(sources) ?? [];
                var plugin = await installer.Install(parsed.GetRequiredValue(what), parsed.GetValue(version), feeds);
                Console.WriteLine(Terminal.Plain($"Installed {plugin.Name} {plugin.Manifest.Version} in {plugin.Folder}"));
                Terminal.WriteColumns(plugin.Manifest.Nodes.Select(node => new[] { node.Type, node.Help }), indent: "  ");

                // This warns of any node whose type another plugin has too.
                Installation.Catalog();
                return ExitCode.Done;
            }
        );
        return command.WithExamples(
            "plugin install Acme.Radio",
            "plugin install Acme.Radio --version 1.0.0 --source /lab/packages",
            "plugin install packages/Acme.Radio.1.0.0.nupkg",
            "plugin install src/bin/Release"
        );
    }

    private static Command List()
    {
        var command = new Command("list", "Lists the plugins, and says why any is left out.") { Installation.PluginsOption };
        command.SetAction(parsed =>
            Terminal.WriteColumns(Installation.Catalog(parsed.GetValue(Installation.PluginsOption)).Plugins.Select(Row))
        );
        return command.WithExamples("plugin list");
    }

    private static Command Remove()
    {
        var name = new Argument<string>("NAME") { Description = "An installed plugin." };
        var command = new Command("remove", "Removes an installed plugin.") { name };
        command.SetAction(parsed =>
        {
            using var store = new PluginStore();
            store.Remove(parsed.GetRequiredValue(name), new([Installation.ShippedPlugins]));
            Console.WriteLine(Terminal.Plain($"Removed {parsed.GetRequiredValue(name)}."));
        });
        return command.WithExamples("plugin remove Acme.Radio");
    }

    private static string[] Row(Plugin plugin) =>
        [
            plugin.Name,
            plugin.Manifest.Version,
            Words.Count(plugin.Manifest.Nodes.Count, "node"),
            Path.GetDirectoryName(plugin.Folder) == Installation.ShippedPlugins ? "shipped" : plugin.Folder,
        ];
}
