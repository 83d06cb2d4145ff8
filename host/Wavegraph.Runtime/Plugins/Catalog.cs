using Wavegraph.Runtime.Declarations;

namespace Wavegraph.Runtime.Plugins;

/// <summary>A plugin's folder and what it holds.</summary>
internal sealed record Plugin(string Folder, PluginManifest Manifest)
{
    public string Name => Manifest.Name;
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
    private readonly List<Plugin> plugins = [];
    private readonly List<string> warnings = [];
    private readonly PluginContexts contexts;

    /// <param name="folders">Each is a plugin's folder or holds such folders. Of two plugins with one name, the first stands.</param>
    /// <param name="atHand">Nodes that need no plugin.</param>
    public Catalog(IEnumerable<string> folders, IEnumerable<NodeKind>? atHand = null)
    {
        contexts = new(plugins);
        foreach (var kind in atHand ?? [])
            kinds[kind.Description.Type] = kind;
        foreach (var folder in folders.SelectMany(PluginFolders))
            Add(folder);
    }

    public IEnumerable<NodeKind> Kinds => kinds.Values;

    public IReadOnlyList<Plugin> Plugins => plugins;

    /// <summary>Why a plugin or a node was left out.</summary>
    public IReadOnlyList<string> Warnings => warnings;

    public IReadOnlyList<Plugin> Loaded => contexts.Loaded;

    public NodeKind? Find(string type) => kinds.GetValueOrDefault(type);

    public IEnumerable<(Plugin Plugin, Func<T> Create)> Extensions<T>()
        where T : class =>
        from plugin in plugins
        from extension in plugin.Manifest.Extensions
        where extension.Contract == typeof(T).FullName
        orderby extension.Order, extension.ClassName
        select (plugin, (Func<T>)(() => (T)contexts.Create(plugin, extension.ClassName)));

    public Type? FindPortType(string name) =>
        plugins.SelectMany(plugin => plugin.Manifest.PortTypes).FirstOrDefault(type => type.Name == name) is { } found
            ? contexts.SharedType(found.Assembly, found.ClassName)
            : null;

    private static IEnumerable<string> PluginFolders(string root)
    {
        if (!Directory.Exists(root))
            throw new InputException($"The plugin folder {root} does not exist. Give the folder that a plugin was built into.");
        IEnumerable<string> folders = [root, .. Directory.GetDirectories(root).Order(StringComparer.Ordinal)];
        var found = folders.Where(folder => File.Exists(Path.Combine(folder, ManifestFile.Name))).Select(Path.GetFullPath).ToList();
        return found.Count > 0
            ? found
            : throw new InputException(
                $"Neither {root} nor a folder in it holds a {ManifestFile.Name}. Give the folder that a plugin was built into."
            );
    }

    private void Add(string folder)
    {
        PluginManifest manifest;
        try
        {
            manifest = ManifestFile.Read(Path.Combine(folder, ManifestFile.Name));
        }
        catch (PluginException error)
        {
            warnings.Add(error.Message);
            return;
        }

        if (manifest.SdkVersion > PluginManifest.CurrentSdk)
            warnings.Add(
                $"{manifest.Name} was built for Wavegraph {manifest.SdkVersion.ToString(3)} and is left out. Update Wavegraph to use it."
            );
        else if (plugins.All(plugin => plugin.Name != manifest.Name))
            Add(new Plugin(folder, manifest));
    }

    private void Add(Plugin plugin)
    {
        plugins.Add(plugin);
        foreach (var node in plugin.Manifest.Nodes)
        {
            if (!kinds.TryAdd(node.Type, new(node, plugin, () => (Node)contexts.Create(plugin, node.ClassName))))
                warnings.Add(
                    $"{plugin.Name} and {kinds[node.Type].Plugin?.Name} both have the node '{node.Type}'. The second one's is used."
                );
        }
    }
}
