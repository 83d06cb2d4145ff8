namespace Wavegraph.Studies;

internal static class WholeFile
{
    /// <summary>Writes under another name and then renames, so that a kill never leaves half a file.</summary>
    public static void Write(string path, Action<TextWriter> write)
    {
        var folder = Directory.CreateDirectory(Path.GetDirectoryName(path)!).FullName;
        var partial = Path.Combine(folder, $".partial-{Guid.NewGuid():N}");
        try
        {
            using (var file = new StreamWriter(partial) { NewLine = "\n" })
                write(file);
            File.Move(partial, path, overwrite: true);
        }
        finally
        {
            File.Delete(partial);
        }
    }
}
