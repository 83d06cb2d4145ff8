using System.Reflection;
using System.Reflection.Metadata;
using System.Runtime.Loader;
using System.Text.Json;
using McMaster.NETCore.Plugins.Loader;
using Wavegraph.Runtime.Declarations;

namespace Wavegraph.Runtime.Plugins;

/// <summary>Loads each plugin into a context of its own, and each shared assembly once for all of them.</summary>
/// <param name="installed">The plugins.</param>
/// <param name="basis">Contexts that outlive these, whose port types these use.</param>
/// <param name="canUnload">Whether the contexts are collectible. They then load copies, so that a build can replace the files.</param>
internal sealed class PluginContexts(IReadOnlyList<Plugin> installed, PluginContexts? basis, bool canUnload)
{
    private readonly Lock gate = new();
    private readonly Dictionary<string, (Plugin Plugin, Assembly Assembly)> loaded = [];
    private readonly List<AssemblyLoadContext> built = [];
    private readonly Dictionary<string, string> copies = [];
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
                return shared ??= new(Resolve, canUnload);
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
                        or UnauthorizedAccessException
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

    public void Unload()
    {
        lock (gate)
        {
            foreach (var context in built.Append(shared).OfType<AssemblyLoadContext>())
                context.Unload();
            foreach (var copy in copies.Values)
                PluginFiles.TryDelete(copy);
            ClearSerializerCaches();

            // An unloading context keeps this object alive, which therefore must not keep the context's assemblies alive.
            loaded.Clear();
            built.Clear();
            copies.Clear();
            shared = null;
        }
    }

    // System.Text.Json keeps every type that it has seen, such as a header's parts. This is the hook that .NET's own hot reload calls.
    private static void ClearSerializerCaches()
    {
        foreach (var hook in typeof(JsonSerializer).Assembly.GetCustomAttributes<MetadataUpdateHandlerAttribute>())
            hook.HandlerType.GetMethod("ClearCache", [typeof(Type[])])?.Invoke(null, [null]);
    }

    // A program that hosts the runtime and uses a port type itself must see the same type as the plugins.
    public static bool HostHas(string name) =>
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
            var path = Path.Combine(FolderOf(plugin), plugin.Name + ".dll");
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

            built.Add((canUnload ? builder.EnableUnloading() : builder).Build());
            var assembly = built[^1].LoadFromAssemblyPath(path);
            loaded[plugin.Name] = (plugin, assembly);
            return assembly;
        }
    }

    private string FolderOf(Plugin plugin)
    {
        lock (gate)
        {
            if (canUnload && !copies.ContainsKey(plugin.Folder))
                PluginFiles.Copy(plugin.Folder, copies[plugin.Folder] = Directory.CreateTempSubdirectory("wavegraph-plugin-").FullName);
            return copies.GetValueOrDefault(plugin.Folder, plugin.Folder);
        }
    }

    private List<Plugin> Owners(string name) =>
        [.. installed.Where(plugin => plugin.Manifest.SharedAssemblies.Any(assembly => assembly.Name == name))];

    private Assembly? Resolve(AssemblyLoadContext context, string name)
    {
        if (basis?.Owners(name).Count > 0)
            return basis.Shared.LoadFromAssemblyName(new(name));
        var owners = Owners(name);

        // Port types that live in a plugin itself are shared from that plugin's context, where their dependencies are.
        if (owners.Find(plugin => plugin.Name == name) is { } home)
            return Load(home);
        if (HostHas(name))
            return null;

        // A shared assembly's own libraries lie beside it.
        if (owners.Count == 0)
        {
            var beside = context.Assemblies.Select(user => Path.Combine(Path.GetDirectoryName(user.Location)!, name + ".dll"));
            return beside.FirstOrDefault(File.Exists) is { } library ? context.LoadFromAssemblyPath(library) : null;
        }

        // Of equal versions the last stands.
        owners.Reverse();
        var newest = owners.MaxBy(plugin => plugin.Manifest.SharedAssemblies.First(assembly => assembly.Name == name).Version)!;
        return context.LoadFromAssemblyPath(Path.Combine(FolderOf(newest), name + ".dll"));
    }

    private sealed class SharedContext(Func<AssemblyLoadContext, string, Assembly?> resolve, bool isCollectible)
        : AssemblyLoadContext("port types", isCollectible)
    {
        protected override Assembly? Load(AssemblyName assemblyName) => resolve(this, assemblyName.Name!);
    }
}
