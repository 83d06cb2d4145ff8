using System.IO.Compression;
using Wavegraph.Formats;
using Wavegraph.Tests.StoredFormats;

namespace Wavegraph.Tests.Robustness;

/// <summary>Past each limit of docs/limits.md the tool refuses, with a heap of 1 GB, and says which limit it was.</summary>
public sealed class LimitTests : IDisposable
{
    private const long MoreThanTheHeap = 1500L << 20;
    private const string ReadingGraph =
        "{ 'nodes': { 'a': { 'type': 'io.source' }, 'b': { 'type': 'signal.magnitude', 'inputs': { 'in': 'a.frames' } } } }";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Subgraphs_that_multiply_to_a_trillion_nodes()
    {
        Nest(levels: 12, width: 10);

        Tool("validate", "0.json").WasRefused("more than 10000 nodes");
    }

    [Fact]
    public void Subgraphs_that_nest_too_deep_or_include_themselves()
    {
        Nest(levels: 34, width: 1);
        scratch.Write("a.json", "{ 'nodes': { 'b': { 'type': 'b.json' } } }");
        scratch.Write("b.json", "{ 'nodes': { 'a': { 'type': 'a.json' } } }");
        scratch.Write("brackets.json", "{ 'nodes': " + new string('[', 100_000));

        Tool("validate", "0.json").WasRefused("more than 32 deep");
        Tool("validate", "a.json").WasRefused("a.json includes itself");
        Tool("validate", "brackets.json").WasRefused("64");
    }

    [Theory]
    [InlineData("larger than 16 MB", "validate", "endless")]
    [InlineData("larger than 16 MB", "sweep", "endless")]
    [InlineData("larger than 64 MB", "run", "wifi-doppler", "--site", "endless")]
    [InlineData("no table of numbers", "score", "short.csv", "endless")]
    [InlineData("16 million characters", "score", "endless.csv", "short.csv")]
    public void A_file_or_a_line_that_never_ends(string words, params string[] arguments)
    {
        Sparse("endless", [], MoreThanTheHeap);
        Sparse(
            "endless.csv",
            System.Text.Encoding.ASCII.GetBytes("t,x,y\n" + string.Concat(Enumerable.Range(0, 10_000).Select(t => $"{t},1,1\n"))),
            MoreThanTheHeap
        );
        scratch.Write("short.csv", "t,x,y\n0,1,1\n1,1,1\n");

        Tool(arguments).WasRefused(words);
    }

    [Fact]
    public void Arrays_with_too_many_axes_or_too_large_a_frame()
    {
        scratch.Write("axes.npy", Header([.. Enumerable.Repeat(1, 33)]));
        Sparse("wide.npy", Header(2, 5000, 5000), MoreThanTheHeap);
        scratch.Write("read.json", ReadingGraph);

        Tool("inspect", "axes.npy").WasRefused("more than 32 axes");
        Tool("run", "read.json", "--input", "wide.npy").WasRefused("more than 16777216 values");
    }

    [Fact]
    public void An_array_that_is_larger_than_the_heap_is_read_all_the_same()
    {
        Sparse("large.npy", Header(30_000, 10, 100), 250_000_000);
        scratch.Write("read.json", ReadingGraph);

        Command
            .Run(
                Command.Tool,
                ["run", "read.json", "--input", "large.npy"],
                scratch.Folder,
                new() { ["DOTNET_GCHeapHardLimit"] = "0x8000000" }
            )
            .Succeeded();
    }

    [Fact]
    public void A_small_file_that_unpacks_to_a_thousand_times_its_size()
    {
        // Gzip members may follow each other, so one is packed and then repeated.
        using (var file = File.Create(scratch["packed.npy.gz"]))
        {
            file.Write(Gzip(Header(1_500_000, 3, 40)));
            var zeros = Gzip(new byte[1 << 20]);
            for (var megabyte = 0; megabyte < MoreThanTheHeap >> 20; megabyte++)
                file.Write(zeros);
        }

        // No header says how long this one is, so it is stopped while it is unpacked.
        byte[] start = [.. System.Text.Encoding.ASCII.GetBytes("MATLAB 5.0 MAT-file".PadRight(124)), 0, 1, .. "IM"u8];
        scratch.Write("packed.mat.gz", [.. Gzip(start), .. File.ReadAllBytes(scratch["packed.npy.gz"])]);

        Tool("inspect", "packed.npy.gz").WasRefused("too large to unpack", "100 times");
        Tool("inspect", "packed.mat.gz").WasRefused("too large to unpack", "100 times");
    }

    [Fact]
    public void A_package_that_unpacks_to_too_much()
    {
        // Each entry of the zip's directory is made to state 2 GB.
        var package = File.ReadAllBytes(StoredFormatTests.Stored("Sample.Stored.1.0.0.nupkg"));
        for (var at = 0; package.AsSpan(at).IndexOf("PK\u0001\u0002"u8) is >= 0 and var next; at += next + 4)
            BitConverter.TryWriteBytes(package.AsSpan(at + next + 24), int.MaxValue);

        Tool("plugin", "install", scratch.Write("large.nupkg", package)).WasRefused("more than 4 GB");
    }

    [Fact]
    public void Frames_with_too_many_values()
    {
        var receivers = string.Join(',', Enumerable.Repeat("[1, 1]", 300));
        scratch.Write(
            "walk/site.json",
            $$"""
            { "carrierHz": 5e9, "area": { "x": [0, 5], "y": [0, 5] }, "receivers": [{{receivers}}],
              "subcarriers": { "count": 65536, "spacingHz": 1 } }
            """
        );

        Tool("run", "explore", "--input", "walk").WasRefused("more than 16777216 values");
    }

    [Theory]
    [InlineData("direct-positioning", "particles=10000001", "from 1 to 10000000")]
    [InlineData("tag-location", "locator.step=0.001", "larger 'step'")]
    [InlineData("massive-mimo", "cbcs.step=0.002", "larger 'step'")]
    public void Too_many_particles_or_cells(string graph, string setting, string words) =>
        Tool("run", graph, "--set", setting).WasRefused(words);

    [Fact]
    public void A_node_within_the_limits_that_runs_out_of_memory_says_so()
    {
        var outcome = Command.Run(
            Command.Tool,
            ["run", "direct-positioning", "--set", "particles=10000000"],
            scratch.Folder,
            new() { ["DOTNET_GCHeapHardLimit"] = "0x8000000" }
        );

        Assert.Equal(1, outcome.ExitCode);
        Assert.Contains("Node 'tracker' needs more than the 128 MB of memory at hand", outcome.Error);
    }

    private static byte[] Header(params int[] shape)
    {
        using var header = new MemoryStream();
        new NpyHeader("c8", shape).Write(header);
        return header.ToArray();
    }

    private static byte[] Gzip(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
            gzip.Write(bytes);
        return packed.ToArray();
    }

    private void Sparse(string name, byte[] start, long length)
    {
        using var file = File.OpenWrite(scratch.Write(name, start));
        file.SetLength(length);
    }

    private void Nest(int levels, int width)
    {
        for (var level = 0; level <= levels; level++)
        {
            var type = level < levels ? $"{level + 1}.json" : "io.load";
            var nodes = Enumerable.Range(0, width).Select(node => $"'n{node}': {{ 'type': '{type}' }}");
            scratch.Write($"{level}.json", $"{{ 'nodes': {{ {string.Join(", ", nodes)} }} }}");
        }
    }

    private Outcome Tool(params string[] arguments) =>
        Command.Run(
            Command.Tool,
            arguments,
            scratch.Folder,
            new() { ["DOTNET_GCHeapHardLimit"] = "0x40000000", ["WAVEGRAPH_HOME"] = scratch["home"] }
        );
}
