namespace Wavegraph.Runtime.Plugins;

/// <summary>Where the user's plugins are kept, and how their folders are copied and removed.</summary>
internal static class PluginFiles
{
    /// <summary>The folder that WAVEGRAPH_HOME names, or else <c>.wavegraph</c> in the user's home.</summary>
    public static string Home =>
        Path.GetFullPath(
            Environment.GetEnvironmentVariable("WAVEGRAPH_HOME") is { Length: > 0 } home
                ? home
                : Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".wavegraph")
        );

    /// <summary>The folder of installed plugins, which need not exist.</summary>
    public static string Installed => Path.Combine(Home, "plugins");

    public static void Copy(string folder, string into)
    {
        foreach (var file in Directory.GetFiles(folder, "*", SearchOption.AllDirectories))
        {
            var target = Path.Combine(into, Path.GetRelativePath(folder, file));
            Directory.CreateDirectory(Path.GetDirectoryName(target)!);
            File.Copy(file, target);
        }
    }

    /// <summary>Deletes a folder that nothing refers to any more. Windows keeps a file that is still loaded, which does no harm.</summary>
    public static void TryDelete(string folder)
    {
        try
        {
            Directory.Delete(folder, recursive: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            System.Diagnostics.Debug.WriteLine(error);
        }
    }
}
