using System.IO.Compression;
using Newtonsoft.Json.Linq;

namespace Wavegraph.Tests.Plugins;

/// <summary>The manual, followed to the letter by a new user who has the built packages and no checkout.</summary>
public sealed class TutorialTests : IDisposable
{
    private const string Build = "dotnet build src --no-restore";

    private readonly Scratch scratch = new();

    private static string Packages
    {
        get
        {
            var folder = Environment.GetEnvironmentVariable("WAVEGRAPH_PACKAGES");
            Assert.SkipWhen(string.IsNullOrEmpty(folder), "Needs WAVEGRAPH_PACKAGES to name the folder that 'dotnet pack' wrote.");
            return Path.GetFullPath(folder, Repository.Root);
        }
    }

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_template_s_node_is_at_most_20_lines() =>
        Assert.InRange(File.ReadAllLines(Repository.PathOf("sdk/Wavegraph.Templates/plugin/src/SpeedLimit.cs")).Length, 1, 20);

    [Theory]
    [InlineData("Wavegraph.Sdk")]
    [InlineData("Wavegraph.Sensing")]
    [InlineData("Wavegraph.Testing")]
    [InlineData("Wavegraph.Runtime")]
    public void A_library_s_package_has_its_docs_symbols_readme_and_licence(string id)
    {
        var path = Assert.Single(Directory.GetFiles(Packages, $"{id}.*.nupkg"));
        using var package = ZipFile.OpenRead(path);
        using var symbols = ZipFile.OpenRead(Path.ChangeExtension(path, "snupkg"));

        Assert.All([$"lib/net10.0/{id}.xml", "README.md", "LICENSE"], entry => Assert.NotNull(package.GetEntry(entry)));
        Assert.NotNull(symbols.GetEntry($"lib/net10.0/{id}.pdb"));
    }

    [Fact]
    public void A_plugin_is_made_tested_packed_installed_and_run_and_a_program_hosts_a_graph()
    {
        SetUpUser();

        Shell("", Steps("docs/plugins.md", until: "## Installing")).Succeeded();

        var receipt = JObject.Parse(File.ReadAllText(scratch["Acme.Radio/out/run.json"]));
        var (all, fenced) = (Positions("Acme.Radio/all"), Positions("Acme.Radio/out"));
        Assert.Contains("Acme.Radio", receipt["plugins"]!.ToString());
        Assert.Contains(all, x => x > 3);
        Assert.NotEmpty(fenced);
        Assert.Equal(all.Where(x => x <= 3), fenced);

        // A breakpoint binds through the same symbols from which a stack trace gets its line.
        var fence = scratch["Acme.Radio/src/Fence.cs"];
        var source = File.ReadAllText(fence);
        var line = Array.FindIndex(source.Split('\n'), text => text.Contains("track.X <= East")) + 1;
        File.WriteAllText(fence, source.Replace("track.X <= East", "track.X <= int.Parse(\"\")"));
        Shell("Acme.Radio", Build).Succeeded();
        var failure = Shell("Acme.Radio", "WAVEGRAPH_TRACE=1 wavegraph run fenced.json --plugins src/bin/Debug");
        Assert.Contains($"Fence.cs:line {line}", failure.Error);

        File.WriteAllText(fence, source.Replace("= 3;", "= -3;"));
        Assert.Matches(@"error WG0001: Acme\.Radio\.Fence has a default", Shell("Acme.Radio", Build).Output);

        Shell("", "dotnet new wavegraph-plugin -n my-nodes").Succeeded();
        Assert.Contains("src/my-nodes.csproj", File.ReadAllText(scratch["my-nodes/my-nodes.slnx"]));
        Assert.Contains("namespace my_nodes;", File.ReadAllText(scratch["my-nodes/src/SpeedLimit.cs"]));

        var printed = Shell("", Steps("docs/library.md", until: "## Graph")).Succeeded().Output;
        Assert.Equal(all.Count, printed.Split('\n').Count(text => text.Contains(" s: ")));
    }

    private static string Steps(string page, string until) => string.Join('\n', Manual.Blocks(page, until).Select(Step));

    private static string Step((string Language, string? File, string Text) block)
    {
        string Side(char sign) => string.Join('\n', block.Text.Split('\n').Where(line => line.StartsWith(sign)).Select(line => line[1..]));
        return block switch
        {
            // The packages are built already, and nobody is there to use the editor.
            ("sh", _, var lines) => lines.Replace("dotnet pack Graph.sln", "#").Replace("wavegraph edit", "#"),
            ("diff", var file, _) => $"old='{Side('-')}' new='{Side('+')}' text=$(<{file}); echo \"${{text/\"$old\"/$new}}\" > {file}",
            var (_, file, text) => $"cat > {file} <<'END'\n{text}END",
        };
    }

    /// <summary>Other packages come from this checkout's restore, so no feed is asked, and no stale one of ours can stand in.</summary>
    private void SetUpUser()
    {
        Directory.CreateDirectory(scratch["artifacts"]);
        Directory.CreateSymbolicLink(scratch["artifacts/packages"], Packages);
        var assets = JObject.Parse(File.ReadAllText(Repository.PathOf("artifacts/obj/Wavegraph.Tests/project.assets.json")));
        var others = Directory.CreateDirectory(scratch["others"]).FullName;
        foreach (var package in new DirectoryInfo((string)assets.SelectToken("project.restore.packagesPath")!).GetDirectories())
        {
            if (!package.Name.StartsWith("wavegraph", StringComparison.Ordinal))
                Directory.CreateSymbolicLink(Path.Combine(others, package.Name), package.FullName);
        }

        scratch.Write(
            "home/.nuget/NuGet/NuGet.Config",
            $"""
            <configuration>
              <packageSources><clear /><add key="others" value="{others}" /></packageSources>
              <fallbackPackageFolders><add key="others" value="{others}" /></fallbackPackageFolders>
            </configuration>
            """
        );
    }

    private Outcome Shell(string folder, string script) =>
        Command.Run(
            Needs.Program("bash"),
            ["-euxc", "unset ${!TESTINGPLATFORM@} ${!MSBuild@}\n" + script],
            scratch[folder],
            new()
            {
                ["DOTNET_CLI_HOME"] = scratch["home"],
                ["NUGET_PACKAGES"] = scratch["home/.nuget/packages"],
                ["WAVEGRAPH_HOME"] = scratch["home/.wavegraph"],
                ["PATH"] = scratch["home/.dotnet/tools"] + Path.PathSeparator + Environment.GetEnvironmentVariable("PATH"),
                ["DOTNET_ADD_GLOBAL_TOOLS_TO_PATH"] = "0",
                ["DOTNET_CLI_TELEMETRY_OPTOUT"] = "1",
                ["DOTNET_CLI_WORKLOAD_UPDATE_NOTIFY_DISABLE"] = "1",
                ["DOTNET_GENERATE_ASPNET_CERTIFICATE"] = "0",
                ["MSBUILDDISABLENODEREUSE"] = "1",
                ["NuGetAudit"] = "false",
            }
        );

    private List<double> Positions(string folder) =>
        [.. File.ReadLines(scratch[$"{folder}/tracks.csv"]).Skip(1).Select(row => double.Parse(row.Split(',')[2]))];
}
