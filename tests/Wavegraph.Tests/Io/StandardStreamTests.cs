using System.Diagnostics;
using Newtonsoft.Json.Linq;
using Wavegraph.Formats;

namespace Wavegraph.Tests.Io;

/// <summary>The tool in a pipe, as a program in any language would use it.</summary>
public sealed class StandardStreamTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void One_run_s_stream_is_another_s_input_and_each_can_be_replayed_or_summed_up()
    {
        var (points, first) = Pipe([], "run", "point-cloud", "--stream", "source.detections", "--out", "one");
        var (tracks, second) = Pipe(points, "run", "point-cloud", "--input", "stdin://", "--stream", "tracks", "--json", "--out", "two");

        Assert.Contains("Found 3 targets", first.Succeeded().Error);
        Assert.Equal(File.ReadAllText(scratch["one/tracks.csv"]), File.ReadAllText(scratch["two/tracks.csv"]));
        Assert.Equal(3, (int)JObject.Parse(second.Succeeded().Error)["findings"]!["targets"]!);
        using var stream = new MemoryStream(tracks);
        Assert.Equal("tracks", WireCodec.DecodeHeader(WireBlock.Read(stream)!, "").PortType);
        var rows = 0;
        while (WireBlock.Read(stream) is { } block)
            rows += block.Arrays["id"].Shape[0];
        Assert.Equal(File.ReadLines(scratch["two/tracks.csv"]).Count() - 1, rows);
        Assert.StartsWith("The outputs are identical", Command.Wavegraph("replay", scratch["one"]).Succeeded().Output);
    }

    [Fact]
    public void What_is_no_stream_of_blocks_is_refused()
    {
        var header = WireCodec.Encode(StreamHeader.Empty with { PortType = "detections" }).ToBytes();
        Outcome Given(byte[] bytes) => Pipe(bytes, "run", "point-cloud", "--input", "stdin://").Outcome;

        Given([]).WasRefused("Nothing came on standard input");
        Given("t,x,y\n0,1,2\n"u8.ToArray()).WasRefused("does not start with two lengths");
        Given([.. header, .. header[..^3]]).WasRefused("cut short");
        Assert.False(Directory.Exists(scratch["out"]));
    }

    private (byte[] Output, Outcome Outcome) Pipe(byte[] input, params string[] arguments)
    {
        using var process = Process.Start(
            new ProcessStartInfo(Command.Tool, arguments)
            {
                WorkingDirectory = scratch.Folder,
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        )!;
        using var output = new MemoryStream();
        var (reading, error) = (process.StandardOutput.BaseStream.CopyToAsync(output), process.StandardError.ReadToEndAsync());
        process.StandardInput.BaseStream.Write(input);
        process.StandardInput.Close();
        reading.Wait();
        process.WaitForExit();
        return (output.ToArray(), new(process.ExitCode, "", error.Result));
    }
}
