using System.Reflection;
using Wavegraph.Runtime.Declarations;

namespace Wavegraph.Runtime.Plugins;

/// <summary>A plugin's folder and what it holds.</summary>
internal sealed record Plugin(string Folder, PluginManifest Manifest)
{
    public string Name => Manifest.Name;

    /// <summary>Reads a folder's manifest, and throws a <see cref="PluginException"/> if this Wavegraph cannot use the plugin.</summary>
    public static Plugin Read(string folder)
    {
        var manifest = ManifestFile.Read(Path.Combine(folder, ManifestFile.Name));
        return manifest.SdkVersion <= PluginManifest.CurrentSdk
            ? new(folder, manifest)
            : throw new PluginException(
                $"{manifest.Name} was built for Wavegraph {manifest.SdkVersion}, and this is {PluginManifest.CurrentSdk}, "
                    + "so it is left out. Update Wavegraph to use it."
            );
    }
}

/// <summary>A kind of node, and how to get its class when a run needs it.</summary>
internal sealed record NodeKind(NodeDescription Description, Plugin? Plugin, Func<Node> Create)
{
    /// <summary>A node whose class is at hand already, as the host's own and those under test are.</summary>
    public static NodeKind Of(Type type, Func<Node>? create = null) =>
        new(new NodeDescriber(type).Describe(), null, create ?? (() => (Node)Activator.CreateInstance(type)!));
}

/// <summary>Everything that is installed, from manifests alone. A plugin's code loads when something of it is created.</summary>
internal sealed class Catalog
{
    private readonly SortedDictionary<string, NodeKind> kinds = new(StringComparer.Ordinal);
    private readonly Dictionary<string, PortTypeDescription> portTypes = [];
    private readonly List<Plugin> plugins = [];
    private readonly List<string> warnings = [];
    private readonly PluginContexts contexts;
    private readonly Catalog? basis;

    /// <param name="folders">Each is a plugin's folder or holds such folders. Of two plugins with one name, the first stands.</param>
    /// <param name="atHand">Nodes that need no plugin.</param>
    /// <param name="basis">A catalog whose plugins come after these. They stay loaded there, whatever becomes of this one.</param>
    /// <param name="canUnload">Whether <see cref="Unload"/> is possible, which makes the plugins' code slower.</param>
    public Catalog(IEnumerable<string> folders, IEnumerable<NodeKind>? atHand = null, Catalog? basis = null, bool canUnload = false)
    {
        (this.basis, contexts) = (basis, new(plugins, basis?.contexts, canUnload));
        foreach (var kind in atHand ?? [])
            kinds[kind.Description.Type] = kind;
        foreach (var folder in folders.SelectMany(PluginFolders))
            Add(folder);
        foreach (var plugin in basis?.plugins ?? [])
            Add(plugin);
        foreach (var kind in kinds.Values.Where(kind => kind.Description.ExtendedBy.Count > 0).ToList())
            kinds[kind.Description.Type] = kind with { Description = Extended(kind.Description) };
    }

    public IEnumerable<NodeKind> Kinds => kinds.Values;

    public IEnumerable<string> PortTypes => portTypes.Keys;

    public IReadOnlyList<Plugin> Plugins => plugins;

    /// <summary>Why a plugin or a node was left out.</summary>
    public IReadOnlyList<string> Warnings => warnings;

    public IReadOnlyList<Plugin> Loaded => contexts.Loaded;

    /// <summary>The folders of graphs that plugins bring.</summary>
    public IReadOnlyList<string> GraphFolders =>
        [.. plugins.Select(plugin => Path.Combine(plugin.Folder, "graphs")).Where(Directory.Exists)];

    /// <summary>The plugins' folders at or just below a folder.</summary>
    public static List<string> FoldersIn(string root) =>
        !Directory.Exists(root)
            ? []
            :
            [
                .. Directory
                    .GetDirectories(root)
                    .Order(StringComparer.Ordinal)
                    .Prepend(root)
                    .Where(folder => File.Exists(Path.Combine(folder, ManifestFile.Name)))
                    .Select(Path.GetFullPath),
            ];

    /// <summary>As <see cref="FoldersIn"/>, for a folder that the user named and that should therefore hold some.</summary>
    public static List<string> PluginFolders(string root) =>
        FoldersIn(root) is [_, ..] found
            ? found
            : throw new InputException(
                Directory.Exists(root)
                    ? $"Neither {root} nor a folder in it holds a {ManifestFile.Name}. Give the folder that a plugin was built into."
                    : $"The plugin folder {root} does not exist. Give the folder that a plugin was built into."
            );

    /// <summary>The node that has this type, or had it once, in any letter case. Types are declared in lower case.</summary>
    public NodeKind? Find(string type) =>
        kinds.GetValueOrDefault(type.ToLowerInvariant())
        ?? kinds.Values.FirstOrDefault(kind => kind.Description.Formerly.Contains(type, StringComparer.OrdinalIgnoreCase));

    public Plugin? FindPlugin(string name) => plugins.Find(plugin => plugin.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    /// <summary>Lets the plugins' code go, once nothing holds an object of theirs. No run may be using it.</summary>
    public void Unload() => contexts.Unload();

    public IEnumerable<(Plugin Plugin, ExtensionDescription Extension)> Extensions(string contract) =>
        from plugin in plugins
        from extension in plugin.Manifest.Extensions
        where extension.Contract == contract
        orderby extension.Order, extension.ClassName
        select (plugin, extension);

    public Type? FindPortType(string name) =>
        portTypes.GetValueOrDefault(name) is { } found ? contexts.SharedType(found.Assembly, found.ClassName) : null;

    /// <summary>A header with the columns of its port type, where that is installed.</summary>
    public StreamHeader WithColumns(StreamHeader header) =>
        header.PortType is { } name && FindPortType(name)?.GetCustomAttribute<PortTypeAttribute>() is { } declared
            ? header with
            {
                Columns = declared.Columns,
            }
            : header;

    public object Create(Plugin plugin, string className) =>
        basis?.plugins.Contains(plugin) == true ? basis.Create(plugin, className) : contexts.Create(plugin, className);

    private NodeDescription Extended(NodeDescription node)
    {
        foreach (var (plugin, extension) in node.ExtendedBy.SelectMany(Extensions))
        {
            foreach (var parameter in extension.Parameters)
            {
                if (node.Parameter(parameter.Name) is not { } taken)
                    node = node with { Parameters = [.. node.Parameters, parameter] };
                else if (!parameter.IsAlike(taken))
                    warnings.Add(
                        $"{plugin.Name} adds the parameter '{parameter.Name}' to {node.Type}, which has another of that name, "
                            + "so it cannot be set. Its author should rename it."
                    );
            }

            if (node.Outputs.Count > 0)
                node = node with { Outputs = [.. node.Outputs.UnionBy(extension.Outputs, port => port.Name)] };
        }

        return node;
    }

    private void Add(string folder)
    {
        try
        {
            Add(Plugin.Read(folder));
        }
        catch (PluginException error)
        {
            warnings.Add(error.Message);
        }
    }

    private void Add(Plugin plugin)
    {
        if (FindPlugin(plugin.Name) is not null)
            return;
        plugins.Add(plugin);
        foreach (var type in plugin.Manifest.PortTypes.Where(type => !portTypes.TryAdd(type.Name, type)))
        {
            if (portTypes[type.Name].Assembly != type.Assembly)
                warnings.Add(
                    $"{portTypes[type.Name].Assembly} and {type.Assembly} both have a port type '{type.Name}', and a wire from one "
                        + "to the other will fail. One should rename its type, or use the other's."
                );
        }

        foreach (var node in plugin.Manifest.Nodes)
        {
            if (!kinds.TryAdd(node.Type, new(node, plugin, () => (Node)Create(plugin, node.ClassName))))
                warnings.Add(
                    $"{kinds[node.Type].Plugin?.Name} and {plugin.Name} both have the node '{node.Type}', and the first one's is used. "
                        + "Remove one of them, or rename its node."
                );
        }
    }
}
