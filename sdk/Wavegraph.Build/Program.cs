using McMaster.NETCore.Plugins;
using Wavegraph;
using Wavegraph.Runtime.Declarations;

if (args is not [var path])
{
    Console.Error.WriteLine("Give the path of a plugin's assembly.");
    return 2;
}

var manifestPath = Path.Combine(Path.GetDirectoryName(Path.GetFullPath(path))!, ManifestFile.Name);
try
{
    File.Delete(manifestPath);
    using var loader = PluginLoader.CreateFromAssemblyFile(Path.GetFullPath(path), [typeof(Node)]);
    File.WriteAllText(manifestPath, ManifestFile.ToJson(PluginDescriber.Describe(loader.LoadDefaultAssembly())));
    return 0;
}
catch (PluginException error)
{
    // The form that MSBuild shows as a build error.
    Console.Error.WriteLine($"{path}: error WG0001: {error.Message}");
    return 1;
}
