using System.Text.RegularExpressions;
using Newtonsoft.Json.Linq;
using Wavegraph.Formats;

namespace Wavegraph.Tests.Io;

/// <summary>Files as people save them, each with the result that inputs/cases.json gives for it.</summary>
public class InputCaseTests
{
    [Theory]
    [InlineData("captures")]
    [InlineData("points")]
    [InlineData("tables")]
    public void Each_file_gives_its_right_result(string kind)
    {
        var folder = Needs.Shared("inputs");

        Assert.All(JArray.Parse(File.ReadAllText(Path.Combine(folder, "cases.json"))).Where(it => $"{it["kind"]}" == kind), right =>
            Check(right, folder)
        );
    }

    private static void Check(JToken right, string folder)
    {
        using var scratch = new Scratch();
        var arguments = $"{right["command"]}".Split(' ').Select(word => word[0] == '@' ? Path.Combine(folder, word[1..]) : word);

        // These are read here, and the clustering of so few points is tested elsewhere.
        string[] sparse = Regex.IsMatch($"{right["command"]}", "uneven_scans|rostopic_text") ? ["--set", "clusters.minPoints=5"] : [];

        var outcome = Command.Run(Command.Tool, [.. arguments, .. sparse], scratch.Folder);

        var said = Regex.Replace(outcome.Output + outcome.Error, @"\S*[/_]\S*", "");
        Assert.Equal((int?)right["exit"] ?? 0, outcome.ExitCode);
        Assert.Matches($"{right["says"]}", said);
        Assert.DoesNotMatch((string?)right["never"] ?? "(?!)", said);
        foreach (var (name, value) in right["figures"] as JObject ?? [])
            Assert.Equal((double)value!, (double)JObject.Parse(outcome.Output)[name]!, 0.011 + 1e-4 * (double)value!);
        if (right["shape"] is { } bounds)
        {
            using var array = File.OpenRead(scratch["out.npy"]);
            Assert.All(NpyHeader.Read(array, "out.npy").Shape.Zip(bounds), axis =>
                Assert.InRange(axis.First, (int)axis.Second[0]!, (int)axis.Second[1]!)
            );
        }

        if (right["walk"] is not { } walk)
            return;
        var rows = Inputs.Read<Tracks>("tracks", scratch["out/tracks.csv"]).Messages;
        var last = Assert.Single(rows[^1].Value.Items);
        Assert.Single(rows.SelectMany(row => row.Value.Items).DistinctBy(track => track.Id));
        Assert.InRange((rows[^1].Time - rows[0].Time) / (double)walk["seconds"]!, 0.7, 1.05);
        Assert.InRange(double.Hypot(last.X - (double)walk["end"]![0]!, last.Y - (double)walk["end"]![1]!), 0, 0.3);
    }
}
