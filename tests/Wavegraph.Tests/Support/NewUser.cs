using Newtonsoft.Json.Linq;

namespace Wavegraph.Tests.Support;

/// <summary>Someone with the built packages, an empty home and no checkout, who types in what the manual shows.</summary>
public sealed class NewUser
{
    private readonly Scratch scratch;

    public NewUser(Scratch scratch)
    {
        this.scratch = scratch;
        SetUp();
    }

    public static string Packages
    {
        get
        {
            var folder = Environment.GetEnvironmentVariable("WAVEGRAPH_PACKAGES");
            Assert.SkipWhen(string.IsNullOrEmpty(folder), "Needs WAVEGRAPH_PACKAGES to name the folder that 'dotnet pack' wrote.");
            return Path.GetFullPath(folder, Repository.Root);
        }
    }

    public static string Steps(string page, string? until = null) =>
        string.Join('\n', Manual.Blocks(page, until).Where(block => block.File is not null || block.Language == "sh").Select(Step));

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
    private void SetUp()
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

    public Outcome Shell(string folder, string script) =>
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
}
