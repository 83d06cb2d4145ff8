namespace Wavegraph.Tests.Support;

/// <summary>Where things are in the checkout, and beside it.</summary>
public static class Repository
{
    private static readonly DirectoryInfo Output = new(AppContext.BaseDirectory);

    /// <summary>Programs are built into artifacts/bin/PROJECT/CONFIGURATION.</summary>
    public static string Root { get; } = Output.Parent!.Parent!.Parent!.Parent!.FullName;

    public static string PathOf(string relative) => Path.GetFullPath(Path.Combine(Root, relative));

    public static string OutputOf(string project) => PathOf($"artifacts/bin/{project}/{Output.Name}");

    /// <summary>The folder of other groups' data, which is not ours to ship: ../shared, or what WAVEGRAPH_SHARED names.</summary>
    public static string SharedFolder => Environment.GetEnvironmentVariable("WAVEGRAPH_SHARED") ?? PathOf("../shared");
}
