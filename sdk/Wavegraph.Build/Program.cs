using System.Reflection;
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
    using var loader = PluginLoader.CreateFromAssemblyFile(Path.GetFullPath(path), [typeof(Node)]);

    // An open editor reloads the plugin when its manifest changes, and so must never see half of one.
    File.WriteAllText(manifestPath + ".new", ManifestFile.ToJson(PluginDescriber.Describe(loader.LoadDefaultAssembly())));
    File.Move(manifestPath + ".new", manifestPath, overwrite: true);
    return 0;
}
catch (Exception error) when (error is PluginException or ReflectionTypeLoadException or TypeLoadException or IOException)
{
    File.Delete(manifestPath);

    // The form that MSBuild shows as a build error.
    Console.Error.WriteLine($"{path}: error WG0001: {error.Message}");
    return 1;
}
