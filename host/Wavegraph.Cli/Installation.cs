using System.CommandLine;
using Wavegraph.Runtime.Graphs;
using Wavegraph.Runtime.Plugins;

namespace Wavegraph.Cli;

/// <summary>The plugins and graphs that the tool carries, and those that the user adds.</summary>
internal static class Installation
{
    public static Option<string[]> PluginsOption { get; } =
        new("--plugins")
        {
            Description = "A plugin's folder, or a folder of them, to use beside the shipped ones. May be repeated.",
            HelpName = "DIR",
        };

    /// <summary>The consent that <c>RunOptions.AllowScripts</c> passes on.</summary>
    public static Option<bool> AllowScriptsOption { get; } =
        new("--allow-scripts") { Description = "Lets nodes such as script.python run the code that the graph names, with your rights." };

    public static string ShippedPlugins { get; } = Path.Combine(AppContext.BaseDirectory, "plugins");

    public static GraphLibrary Graphs { get; } =
        new(Path.Combine(AppContext.BaseDirectory, "graphs")) { Unsaved = path => Caller.Current.Unsaved.GetValueOrDefault(path) };

    public static Catalog Catalog(IEnumerable<string>? added = null)
    {
        var catalog = Caller.Current.Catalog?.Invoke([.. added ?? []])
            ?? new Catalog([.. added ?? [], .. Runtime.Plugins.Catalog.FoldersIn(PluginFiles.Installed), ShippedPlugins]);
        foreach (var warning in catalog.Warnings)
            Errors.Warn(warning);
        return catalog;
    }
}
