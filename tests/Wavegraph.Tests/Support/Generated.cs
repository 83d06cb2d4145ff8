namespace Wavegraph.Tests.Support;

/// <summary>Files of the checkout that are made from the code. WAVEGRAPH_UPDATE=1 writes them afresh.</summary>
public static class Generated
{
    public static void IsCurrent(string relative, string text)
    {
        var path = Repository.PathOf(relative);
        text = text.ReplaceLineEndings("\n").TrimEnd() + "\n";
        if (Environment.GetEnvironmentVariable("WAVEGRAPH_UPDATE") == "1")
            File.WriteAllText(path, text);
        Assert.True(File.ReadAllText(path) == text, $"{path} is out of date. Run the tests with WAVEGRAPH_UPDATE=1.");
    }
}
