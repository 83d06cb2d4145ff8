using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;

namespace Wavegraph.Tests;

/// <summary>Who may reference whom, read from the built assemblies.</summary>
public class ArchitectureTests
{
    private static readonly string[] Sdk = ["Wavegraph.Sdk", "Wavegraph.Sensing"];

    [Fact]
    public void Plugins_reference_the_SDK_and_the_algorithms_only() =>
        Assert.All(Projects("plugins"), plugin => Assert.Empty(OwnReferences(plugin).Except([.. Sdk, "Wavegraph.Algorithms"])));

    [Fact]
    public void The_host_knows_nothing_of_radio() =>
        Assert.All(Projects("host"), part => Assert.Empty(OwnReferences(part).Except([.. Projects("host"), "Wavegraph.Sdk"])));

    [Fact]
    public void The_shared_assemblies_depend_on_the_framework_alone() =>
        Assert.All(Sdk, assembly =>
            Assert.DoesNotContain(References(assembly), name =>
                name != "Wavegraph.Sdk" && !name.StartsWith("System.", StringComparison.Ordinal)
            )
        );

    [Fact]
    public void Only_the_installer_references_NuGet_so_that_no_other_command_loads_it() =>
        Assert.Equal(
            ["Wavegraph.Packages"],
            Projects("host").Where(part => References(part).Exists(name => name.StartsWith("NuGet.", StringComparison.Ordinal)))
        );

    private static string[] Projects(string folder) =>
        [.. Directory.GetDirectories(Repository.PathOf(folder), "Wavegraph.*").Select(path => Path.GetFileName(path))];

    private static IEnumerable<string> OwnReferences(string project) =>
        References(project).Where(name => name.StartsWith("Wavegraph", StringComparison.Ordinal));

    private static List<string> References(string project)
    {
        using var file = new PEReader(File.OpenRead(Path.Combine(Repository.OutputOf(project), project + ".dll")));
        var metadata = file.GetMetadataReader();
        return [.. metadata.AssemblyReferences.Select(handle => metadata.GetString(metadata.GetAssemblyReference(handle).Name))];
    }
}
