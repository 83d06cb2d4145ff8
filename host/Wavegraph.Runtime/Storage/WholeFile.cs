using System.Text;

namespace Wavegraph.Runtime.Storage;

/// <summary>Writes under another name and then renames, so that a kill never leaves half a file.</summary>
internal static class WholeFile
{
    public static void Write(string path, string text) => Write(path, file => file.Write(Encoding.UTF8.GetBytes(text)));

    /// <summary>A file that is replaced keeps its permissions.</summary>
    public static void Write(string path, Action<FileStream> write)
    {
        var folder = Directory.CreateDirectory(Path.GetDirectoryName(path)!).FullName;
        var partial = Path.Combine(folder, $".partial-{Guid.NewGuid():N}");
        try
        {
            using (var file = File.Create(partial))
                write(file);
            if (File.Exists(path) && !OperatingSystem.IsWindows())
                File.SetUnixFileMode(partial, File.GetUnixFileMode(path));
            File.Move(partial, path, overwrite: true);
        }
        finally
        {
            File.Delete(partial);
        }
    }
}
