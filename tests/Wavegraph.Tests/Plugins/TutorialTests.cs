using System.IO.Compression;
using Newtonsoft.Json.Linq;

namespace Wavegraph.Tests.Plugins;

/// <summary>The manual, followed to the letter by a new user who has the built packages and no checkout.</summary>
public sealed class TutorialTests : IDisposable
{
    private const string Build = "dotnet build src --no-restore";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_template_s_node_is_at_most_20_lines() =>
        Assert.InRange(File.ReadAllLines(Repository.PathOf("sdk/Wavegraph.Templates/plugin/src/SpeedLimit.cs")).Length, 1, 20);

    [Theory]
    [InlineData("Wavegraph.Sdk")]
    [InlineData("Wavegraph.Sensing")]
    [InlineData("Wavegraph.Numerics")]
    [InlineData("Wavegraph.Estimation")]
    [InlineData("Wavegraph.Formats")]
    [InlineData("Wavegraph.Scenes")]
    [InlineData("Wavegraph.Testing")]
    [InlineData("Wavegraph.Report")]
    [InlineData("Wavegraph.Runtime")]
    public void A_library_s_package_has_its_docs_symbols_readme_and_licence(string id)
    {
        var path = Assert.Single(Directory.GetFiles(NewUser.Packages, $"{id}.*.nupkg"));
        using var package = ZipFile.OpenRead(path);
        using var symbols = ZipFile.OpenRead(Path.ChangeExtension(path, "snupkg"));

        Assert.All([$"lib/net10.0/{id}.xml", "README.md", "LICENSE"], entry => Assert.NotNull(package.GetEntry(entry)));
        Assert.NotNull(symbols.GetEntry($"lib/net10.0/{id}.pdb"));
    }

    [Fact]
    public void A_plugin_is_made_tested_packed_installed_and_run_and_a_program_hosts_a_graph()
    {
        var user = new NewUser(scratch);

        user.Shell("", NewUser.Steps("docs/plugins.md", until: "## Installing")).Succeeded();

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
        user.Shell("Acme.Radio", Build).Succeeded();
        var failure = user.Shell("Acme.Radio", "WAVEGRAPH_TRACE=1 wavegraph run fenced.json --plugins src/bin/Debug");
        Assert.Contains($"Fence.cs:line {line}", failure.Error);

        File.WriteAllText(fence, source.Replace("= 3;", "= -3;"));
        Assert.Matches(@"error WG0001: Acme\.Radio\.Fence has a default", user.Shell("Acme.Radio", Build).Output);

        user.Shell("", "dotnet new wavegraph-plugin -n my-nodes").Succeeded();
        Assert.Contains("src/my-nodes.csproj", File.ReadAllText(scratch["my-nodes/my-nodes.slnx"]));
        Assert.Contains("namespace my_nodes;", File.ReadAllText(scratch["my-nodes/src/SpeedLimit.cs"]));

        var printed = user.Shell("", NewUser.Steps("docs/library.md", until: "## Graph")).Succeeded().Output;
        Assert.Equal(all.Count, printed.Split('\n').Count(text => text.Contains(" s: ")));
        Assert.Contains("<svg", File.ReadAllText(scratch["Tracker/out/report.html"]));
    }

    private List<double> Positions(string folder) =>
        [.. File.ReadLines(scratch[$"{folder}/tracks.csv"]).Skip(1).Select(row => double.Parse(row.Split(',')[2]))];
}
