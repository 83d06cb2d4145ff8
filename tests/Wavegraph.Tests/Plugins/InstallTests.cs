using System.IO.Compression;
using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using System.Text;
using Wavegraph.Runtime.Declarations;

namespace Wavegraph.Tests.Plugins;

/// <summary>'wavegraph plugin' as a process, with a home and a nuget.config of its own. The only feeds are the test's.</summary>
public sealed class InstallTests : IDisposable
{
    private readonly Scratch scratch = new();

    public InstallTests()
    {
        Directory.CreateDirectory(scratch["feed"]);
        Configure("""<add key="lab" value="feed" />""");
    }

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Two_plugins_from_a_feed_each_get_their_own_version_of_a_library()
    {
        var deep = Compiler.Library(scratch["deep"], "Acme.Deep", "1.0.0", "public static class Deep { public static int Ten => 10; }");
        Pack("Acme.Deep", "1.0.0", [("lib/netstandard2.0/Acme.Deep.dll", deep), ("lib/net472/Acme.Deep.dll", scratch["nuget.config"])]);
        foreach (var (name, major) in new[] { ("old", 1), ("new", 2) })
        {
            var source = $"public static class Maths {{ public static int Version{major} => {major} * Deep.Ten; }}";
            var maths = Compiler.Library(scratch[$"maths{major}"], "Acme.Maths", $"{major}.0.0", source, deep);
            Pack("Acme.Maths", $"{major}.0.0", [("lib/net8.0/Acme.Maths.dll", maths)], "Acme.Deep 1.0.0");
            var node = Compiler.Writing($"acme.{name}", $"Maths.Version{major}");
            PackPlugin($"Acme.{name}", "1.0.0", node, maths, $"Acme.Maths {major}.0.0");
            Tool("plugin", "install", $"Acme.{name}").Succeeded();
        }

        Run("{ 'nodes': { 'a': { 'type': 'acme.old' }, 'b': { 'type': 'acme.new' } } }").Succeeded();

        Assert.Equal(("10", "20"), (Written("acme.old.txt"), Written("acme.new.txt")));
    }

    [Fact]
    public void A_graph_names_the_command_for_a_missing_plugin_and_both_versions_of_another()
    {
        const string Graph = "{ 'plugins': { 'Acme.Radio': '1.0.0' }, 'nodes': { 'a': { 'type': 'acme.radio' } } }";
        foreach (var version in new[] { "1.0.0", "1.1.0" })
            PackPlugin("Acme.Radio", version, Compiler.Writing("acme.radio", $"\"{version}\""));

        Run(Graph).WasRefused("'wavegraph plugin install Acme.Radio --version 1.0.0'");
        Assert.False(Directory.Exists(scratch["home"]));

        Tool("plugin", "install", "Acme.Radio").Succeeded();
        Assert.Contains("made with Acme.Radio 1.0.0, and 1.1.0 is installed", Run(Graph).Succeeded().Error);
        Assert.Equal("1.1.0", Written("acme.radio.txt"));

        Tool("plugin", "install", "Acme.Radio", "--version", "1.0.0").Succeeded();
        Assert.Matches(@"Acme\.Radio +1\.0\.0 +1 node", Tool("plugin", "list").Succeeded().Output);

        Tool("plugin", "remove", "acme.radio").Succeeded();
        Assert.Empty(Directory.GetFileSystemEntries(scratch["home/plugins"]));
        Tool("plugin", "remove", "Wavegraph.Io").WasRefused("part of Wavegraph");
    }

    [Fact]
    public void A_dependency_s_native_library_for_this_machine_is_installed_and_called()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Borrows a native library of .NET for Linux.");
        var native = Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "libSystem.Native.so");
        var here = $"runtimes/linux-{RuntimeInformation.ProcessArchitecture.ToString().ToLowerInvariant()}/native/libacme.so";
        Pack("Acme.Native", "1.0.0", [("runtimes/osx-arm64/native/libacme.so", scratch["nuget.config"]), (here, native)]);
        var source =
            Compiler.Writing("acme.pid", "Native.SystemNative_GetPid() == Environment.ProcessId")
            + """class Native { [System.Runtime.InteropServices.DllImport("acme")] public static extern int SystemNative_GetPid(); }""";

        Tool("plugin", "install", PackPlugin("Acme.Pid", "1.0.0", source, null, "Acme.Native 1.0.0")).Succeeded();
        Run("{ 'nodes': { 'a': { 'type': 'acme.pid' } } }").Succeeded();

        Assert.Equal("True", Written("acme.pid.txt"));
    }

    [Fact]
    public void An_install_that_fails_says_why_and_changes_nothing()
    {
        var source = Compiler.Writing("acme.radio", "1");
        Tool("plugin", "install", PackPlugin("Acme.Radio", "1.0.0", source)).Succeeded();
        var lacking = PackPlugin("Acme.Radio", "2.0.0", source, null, "Acme.Absent 1.0.0");
        var manifest = scratch[$"built/{ManifestFile.Name}"];
        var stray = Pack("Acme.Radio", "3.0.0", [($"wavegraph/{ManifestFile.Name}", manifest), ("wavegraph/../../../stray", manifest)]);
        var library = Pack("Acme.Library", "1.0.0", [("lib/net10.0/Acme.Radio.dll", scratch["built/Acme.Radio.dll"])]);
        var cut = scratch.Write("elsewhere/cut.nupkg", File.ReadAllBytes(lacking)[..200]);
        File.WriteAllText(manifest, File.ReadAllText(manifest).Replace("\"sdkVersion\": \"0.", "\"sdkVersion\": \"9."));
        var before = Everything();

        Tool("plugin", "install", lacking).WasRefused("Acme.Radio 2.0.0 needs Acme.Absent", "There is no package");
        Tool("plugin", "install", stray).WasRefused("outside its folder");
        Tool("plugin", "install", library).WasRefused("reference Wavegraph.Build");
        Tool("plugin", "install", cut).WasRefused("no whole package");
        Tool("plugin", "install", "built").WasRefused("Update Wavegraph");
        Tool("plugin", "install", "Acme.Radio", "--version", "7.0.0").WasRefused("1.0.0, 2.0.0, 3.0.0");

        Assert.Equal(before, Everything());
    }

    [Fact]
    public void A_plugin_from_a_folder_brings_a_reader_and_a_graph()
    {
        const string Reader = """
            [Extension(typeof(IReader))]
            public sealed class AcmeReader : IReader
            {
                public string Reads => "Acme positions";

                public OpenedInput TryOpen(ReadRequest request) =>
                    request.Head.Span is [0, 0xAC, var x, var y] ? new Position(x, y) : null;

                private sealed class Position(int x, int y) : OpenedInput
                {
                    public override string Format => "acme";

                    public override Feed<Tracks> Tracks() => new(StreamHeader.Empty, [new(0, new([new(1, x, y)]))]);
                }
            }
            """;
        Compiler.Plugin(scratch["built"], "Acme.Files", "1.0.0", Reader);
        scratch.Write(
            "built/graphs/acme-copy.json",
            "{ 'nodes': { 'a': { 'type': 'io.source' }, 'b': { 'type': 'io.write-tracks', 'inputs': { 'in': 'a.tracks' } } } }"
        );

        Tool("plugin", "install", "built").Succeeded();
        Directory.Delete(scratch["built"], recursive: true);
        Tool("run", "acme-copy", "--input", scratch.Write("walk.acme", [0, 0xAC, 3, 4])).Succeeded();

        Assert.Equal([0, 1, 3, 4], Written("tracks.csv").Split('\n')[1].Split(',')[..4].Select(double.Parse));
    }

    [Fact]
    public async Task A_server_s_feed_is_read_with_the_credentials_in_nuget_config()
    {
        var package = File.ReadAllBytes(PackPlugin("Acme.Radio", "1.0.0", Compiler.Writing("acme.radio", "1")));
        var address = $"http://127.0.0.1:{FreePort()}/";
        using var server = new HttpListener { Prefixes = { address }, AuthenticationSchemes = AuthenticationSchemes.Basic };
        server.Start();
        var serving = Serve(server, address, package);
        var source = $"""<add key="lab" value="{address}index.json" allowInsecureConnections="true" />""";

        Configure(source);
        Tool("plugin", "install", "Acme.Radio").WasRefused("credentials in nuget.config");
        Configure(source, """<lab><add key="Username" value="me" /><add key="ClearTextPassword" value="open" /></lab>""");
        Tool("plugin", "install", "Acme.Radio").Succeeded();

        server.Stop();
        await serving.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
        Assert.True(File.Exists(scratch["home/plugins/Acme.Radio/Acme.Radio.dll"]));
    }

    private static int FreePort()
    {
        using var probe = new TcpListener(IPAddress.Loopback, 0);
        probe.Start();
        return ((IPEndPoint)probe.LocalEndpoint).Port;
    }

    /// <summary>The answers of NuGet's protocol that an install needs. The latest version is unlisted, and cannot be had.</summary>
    private static async Task Serve(HttpListener server, string address, byte[] package)
    {
        var index = $$"""
            { "version": "3.0.0", "resources": [
              { "@id": "{{address}}", "@type": "PackageBaseAddress/3.0.0" }, { "@id": "{{address}}about/", "@type": "RegistrationsBaseUrl" }] }
            """;
        var about = """
            { "items": [{ "lower": "1.0.0", "upper": "2.0.0", "items": [
              { "catalogEntry": { "id": "Acme.Radio", "version": "1.0.0", "listed": true } },
              { "catalogEntry": { "id": "Acme.Radio", "version": "2.0.0", "listed": false } }] }] }
            """u8.ToArray();
        while (true)
        {
            var call = await server.GetContextAsync().ConfigureAwait(false);
            var body = call.Request.RawUrl switch
            {
                _ when call.User?.Identity is not HttpListenerBasicIdentity { Name: "me", Password: "open" } => null,
                "/index.json" => Encoding.UTF8.GetBytes(index),
                "/acme.radio/index.json" => """{ "versions": ["1.0.0", "2.0.0"] }"""u8.ToArray(),
                "/about/acme.radio/index.json" => about,
                "/acme.radio/1.0.0/acme.radio.1.0.0.nupkg" => package,
                _ => null,
            };
            call.Response.StatusCode = body is null ? 403 : 200;
            call.Response.Close(body ?? [], willBlock: true);
        }
    }

    private void Configure(string source, string credentials = "") =>
        scratch.Write(
            "nuget.config",
            $"""
            <configuration>
              <packageSources><clear />{source}</packageSources>
              <packageSourceMapping><clear /></packageSourceMapping>
              <packageSourceCredentials>{credentials}</packageSourceCredentials>
            </configuration>
            """
        );

    private string PackPlugin(string id, string version, string source, string? library = null, params string[] dependencies)
    {
        var assembly = Compiler.Plugin(scratch["built"], id, version, source, library is null ? [] : [library]);
        return Pack(
            id,
            version,
            [($"lib/net10.0/{id}.dll", assembly), ($"wavegraph/{ManifestFile.Name}", scratch[$"built/{ManifestFile.Name}"])],
            ["Wavegraph.Sensing 0.1.0", .. dependencies]
        );
    }

    private string Pack(string id, string version, (string Entry, string File)[] files, params string[] dependencies)
    {
        var path = scratch[$"feed/{id}.{version}.nupkg"];
        var needs = dependencies.Select(need => need.Split(' ')).Select(need => $"""<dependency id="{need[0]}" version="{need[1]}" />""");
        using var archive = ZipFile.Open(path, ZipArchiveMode.Create);
        foreach (var (entry, file) in files)
            archive.CreateEntryFromFile(file, entry);
        using var nuspec = new StreamWriter(archive.CreateEntry($"{id}.nuspec").Open());
        nuspec.Write(
            $"<package><metadata><id>{id}</id><version>{version}</version><dependencies>{string.Concat(needs)}</dependencies>"
                + "</metadata></package>"
        );
        return path;
    }

    private Outcome Tool(params string[] arguments) =>
        Command.Run(
            Command.Tool,
            arguments,
            scratch.Folder,
            new()
            {
                ["WAVEGRAPH_HOME"] = scratch["home"],
                ["NUGET_HTTP_CACHE_PATH"] = scratch["cache"],
                ["no_proxy"] = "127.0.0.1",
            }
        );

    private Outcome Run(string graph) => Tool("run", scratch.Write("graph.json", graph));

    private string Written(string name) => File.ReadAllText(scratch[$"out/{name}"]);

    private List<(string, int)> Everything() =>
        [
            .. Directory
                .GetFiles(scratch.Folder, "*", SearchOption.AllDirectories)
                .Order()
                .Select(path => (path, File.ReadAllText(path).GetHashCode())),
        ];
}
