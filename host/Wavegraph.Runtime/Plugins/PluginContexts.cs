using System.Reflection;
using System.Runtime.Loader;
using McMaster.NETCore.Plugins.Loader;
using Wavegraph.Runtime.Declarations;

namespace Wavegraph.Runtime.Plugins;

/// <summary>Loads each plugin into a context of its own, and each assembly of port types once for all of them.</summary>
internal sealed class PluginContexts(IReadOnlyList<Plugin> installed)
{
    private readonly Lock gate = new();
    private readonly Dictionary<string, (Plugin Plugin, Assembly Assembly)> loaded = [];
    private SharedContext? shared;

    public IReadOnlyList<Plugin> Loaded
    {
        get
        {
            lock (gate)
                return [.. loaded.Values.Select(entry => entry.Plugin)];
        }
    }

    private SharedContext Shared
    {
        get
        {
            lock (gate)
                return shared ??= new(Resolve);
        }
    }

    public object Create(Plugin plugin, string className)
    {
        try
        {
            return Activator.CreateInstance(Load(plugin).GetType(className, throwOnError: true)!)!;
        }
        catch (Exception error)
            when (error
                    is IOException
                        or BadImageFormatException
                        or TypeLoadException
                        or TargetInvocationException
                        or InvalidOperationException
                        or MissingMemberException
            )
        {
            var cause = error.GetBaseException().Message.Trim().TrimEnd('.');
            throw new PluginException(
                $"The plugin {plugin.Name} in {plugin.Folder} cannot be loaded ({cause}). Build or install it again.",
                error
            );
        }
    }

    public Type SharedType(string assembly, string className) =>
        Shared.LoadFromAssemblyName(new(assembly)).GetType(className, throwOnError: true)!;

    // A program that hosts the runtime and uses a port type itself must see the same type as the plugins.
    private static bool HostHas(string name) =>
        ((string?)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES"))?.Contains(
            $"{Path.DirectorySeparatorChar}{name}.dll",
            StringComparison.Ordinal
        ) == true;

    private Assembly Load(Plugin plugin)
    {
        lock (gate)
        {
            if (loaded.TryGetValue(plugin.Name, out var entry))
                return entry.Assembly;

            // The builder and not PluginLoader, which starts a JSON serializer to read runtime settings that plugins do not have.
            var path = Path.Combine(plugin.Folder, plugin.Name + ".dll");
            var builder = new AssemblyLoadContextBuilder()
                .SetMainAssemblyPath(path)
                .SetDefaultContext(Shared)
                .IsLazyLoaded(true)
                .PreferDefaultLoadContextAssembly(typeof(Node).Assembly.GetName());
            foreach (
                var name in installed.SelectMany(other => other.Manifest.SharedAssemblies).Select(assembly => assembly.Name).Distinct()
            )
            {
                // Sharing loads the assembly, so it is asked only for those that this plugin has.
                if (
                    name != plugin.Name
                    && (
                        plugin.Manifest.SharedAssemblies.Any(own => own.Name == name)
                        || File.Exists(Path.Combine(plugin.Folder, name + ".dll"))
                    )
                )
                    builder.PreferDefaultLoadContextAssembly(new(name));
            }

            var assembly = builder.Build().LoadFromAssemblyPath(path);
            loaded[plugin.Name] = (plugin, assembly);
            return assembly;
        }
    }

    private Assembly? Resolve(AssemblyLoadContext context, string name)
    {
        var owners = installed.Where(plugin => plugin.Manifest.SharedAssemblies.Any(assembly => assembly.Name == name)).ToList();
        // Port types that live in a plugin itself are shared from that plugin's context, where their dependencies are.
        if (owners.Find(plugin => plugin.Name == name) is { } home)
            return Load(home);
        if (owners.Count == 0 || HostHas(name))
            return null;
        var newest = owners.MaxBy(plugin => plugin.Manifest.SharedAssemblies.First(assembly => assembly.Name == name).Version)!;
        return context.LoadFromAssemblyPath(Path.Combine(newest.Folder, name + ".dll"));
    }

    private sealed class SharedContext(Func<AssemblyLoadContext, string, Assembly?> resolve) : AssemblyLoadContext("port types")
    {
        protected override Assembly? Load(AssemblyName assemblyName) => resolve(this, assemblyName.Name!);
    }
}
