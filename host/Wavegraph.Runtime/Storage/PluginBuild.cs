using System.IO.Hashing;
using System.Runtime.CompilerServices;
using Wavegraph.Runtime.Plugins;

namespace Wavegraph.Runtime.Storage;

/// <summary>Tells two builds of a plugin apart, which its version does not while someone works on it.</summary>
internal static class PluginBuild
{
    private static readonly ConditionalWeakTable<Plugin, string> Known = [];

    /// <summary>The XxHash128 of the plugin's assemblies and of the host's toolkit that it uses, taken once for each catalogue.</summary>
    public static string Hash(Plugin plugin) => Known.GetValue(plugin, Take);

    private static string Take(Plugin plugin)
    {
        var hash = new XxHash128();
        try
        {
            var toolkit = plugin.Manifest.SharedAssemblies.Select(shared => Path.Combine(AppContext.BaseDirectory, shared.Name + ".dll"));
            foreach (var path in Directory.GetFiles(plugin.Folder, "*.dll").Order(StringComparer.Ordinal).Concat(toolkit.Where(File.Exists)))
            {
                using var file = File.OpenRead(path);
                hash.Append(file);
            }
        }
        catch (IOException)
        {
            // It was removed or rebuilt during the run, whose outputs are good all the same.
            return "unknown";
        }

        return FileHash.Text(hash);
    }
}
