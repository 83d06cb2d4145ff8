using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace Wavegraph.Tests;

/// <summary>Who may reference whom, read from the built assemblies.</summary>
public partial class ArchitectureTests
{
    /// <summary>The libraries of sdk/ that are packed, by their projects' own word.</summary>
    private static readonly string[] Packaged =
    [
        .. Projects("sdk").Where(name => PackedLibrary().IsMatch(File.ReadAllText(Repository.PathOf($"sdk/{name}/{name}.csproj")))),
    ];

    private static readonly string[] Toolkit = [.. Packaged.Except(["Wavegraph.Sdk", "Wavegraph.Testing"])];

    [Fact]
    public void Shipped_plugins_reference_only_what_is_packaged() =>
        Assert.All(Projects("plugins"), plugin => Assert.Empty(OwnReferences(plugin).Except(Packaged)));

    [Fact]
    public void No_plugin_sees_the_internals_of_a_package()
    {
        Assert.Equal(5, Toolkit.Length);
        var friends = Packaged.SelectMany(name => Assembly.Load(name).GetCustomAttributes<InternalsVisibleToAttribute>());
        Assert.Empty(friends.Select(friend => friend.AssemblyName).Intersect([.. Projects("plugins"), .. Toolkit]));
    }

    [Fact]
    public void The_host_knows_nothing_of_radio() =>
        Assert.All(Projects("host"), part => Assert.Empty(OwnReferences(part).Except([.. Projects("host"), "Wavegraph.Sdk"])));

    [Theory]
    [InlineData("Wavegraph.Sdk")]
    [InlineData("Wavegraph.Sensing")]
    public void The_contracts_depend_on_the_framework_alone(string assembly) =>
        Assert.DoesNotContain(References(assembly), name =>
            name != "Wavegraph.Sdk" && !name.StartsWith("System.", StringComparison.Ordinal)
        );

    // A plugin may bring another version of such a library, whose types would not be the same.
    [Fact]
    public void The_toolkit_exposes_no_third_party_s_type() =>
        Assert.All(Toolkit, name =>
            Assert.DoesNotMatch(
                @"\b(MathNet|nietras)\.",
                string.Concat(Directory.GetFiles(Repository.PathOf($"sdk/{name}"), "PublicAPI.*").Select(File.ReadAllText))
            )
        );

    [Fact]
    public void The_tool_carries_each_library_of_the_toolkit_once()
    {
        var files = Directory
            .GetFiles(Command.ToolFolder, "*.dll", SearchOption.AllDirectories)
            .Select(Path.GetFileNameWithoutExtension)
            .ToList();

        Assert.All([.. Toolkit, "MathNet.Numerics", "Sep"], name => Assert.Single(files, name));
    }

    [Fact]
    public void Each_file_of_a_plugin_is_in_the_folder_of_its_method() =>
        Assert.Empty(Projects("plugins").SelectMany(plugin => Directory.GetFiles(Repository.PathOf($"plugins/{plugin}"), "*.cs")));

    [Fact]
    public void No_script_of_a_page_imports_itself_by_way_of_others()
    {
        var imports = Directory
            .GetFiles(Repository.PathOf("host/Wavegraph.Editor/Page"), "*.js")
            .ToDictionary(
                path => Path.GetFileName(path),
                path => Import().Matches(File.ReadAllText(path)).Select(found => found.Groups[1].Value).ToList()
            );
        Assert.NotEmpty(imports["main.js"]);

        while (imports.FirstOrDefault(script => !script.Value.Exists(imports.ContainsKey)).Key is { } leaf)
            imports.Remove(leaf);
        Assert.Empty(imports.Keys);
    }

    [Fact]
    public void Only_the_installer_references_NuGet_so_that_no_other_command_loads_it() =>
        Assert.Equal(
            ["Wavegraph.Packages"],
            Projects("host").Where(part => References(part).Exists(name => name.StartsWith("NuGet.", StringComparison.Ordinal)))
        );

    [GeneratedRegex(@"(Library|Toolkit)\.props")]
    private static partial Regex PackedLibrary();

    [GeneratedRegex(@"(?m)^import .*""\./(.+)"";")]
    private static partial Regex Import();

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
