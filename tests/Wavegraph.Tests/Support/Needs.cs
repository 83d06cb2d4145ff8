namespace Wavegraph.Tests.Support;

/// <summary>Things that a fresh machine may lack. A test that asks for one is skipped there, and says why.</summary>
public static class Needs
{
    public static string Shared(string relative)
    {
        var path = Path.Combine(Repository.SharedFolder, relative);
        Assert.SkipUnless(Path.Exists(path), $"Needs the shared data ({relative}). Set WAVEGRAPH_SHARED to its folder.");
        return path;
    }

    public static string Program(params string[] names)
    {
        var folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        var found = names.SelectMany(name => folders.Select(folder => Path.Combine(folder, name))).FirstOrDefault(File.Exists);
        Assert.SkipWhen(found is null, $"Needs {names[0]} on the PATH.");
        return found!;
    }

    /// <summary>The interpreter that PYTHON names, or python3, if it has NumPy and SciPy.</summary>
    public static string Python()
    {
        var python = Environment.GetEnvironmentVariable("PYTHON") ?? Program("python3");
        Assert.SkipUnless(
            Command.Run(python, ["-c", "import numpy, scipy"]).ExitCode == 0,
            "Needs Python with NumPy and SciPy. Set PYTHON to such an interpreter."
        );
        return python;
    }
}
