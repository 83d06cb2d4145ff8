using System.Text.RegularExpressions;
using Newtonsoft.Json.Linq;

namespace Wavegraph.Tests.Io;

/// <summary>Files as people save them, each with the result that inputs/cases.json gives for it.</summary>
public class InputCaseTests
{
    [Theory]
    [InlineData("picoscenes_blank_clock.csi")]
    [InlineData("esp_second_sender_late.csv")]
    [InlineData("radar_plain.csv")]
    [InlineData("radar_frame_counter_restarts.csv")]
    [InlineData("truth_zero_when_hidden.csv")]
    [InlineData("truth_quoted_heading.csv")]
    [InlineData("truth_feet.csv")]
    [InlineData("truth_thousands.csv")]
    [InlineData("truth_once_a_second.csv")]
    [InlineData("truth_pixels.csv")]
    [InlineData("truth_side_by_side.csv")]
    public void The_file_gives_its_right_result(string file)
    {
        using var scratch = new Scratch();
        var folder = Needs.Shared("inputs");
        var right = JArray
            .Parse(File.ReadAllText(Path.Combine(folder, "cases.json")))
            .Single(it => $"{it["command"]}".Split(' ').Contains($"@{file}"));
        var arguments = $"{right["command"]}".Split(' ').Select(word => word[0] == '@' ? Path.Combine(folder, word[1..]) : word);

        var outcome = Command.Run(Command.Tool, arguments, scratch.Folder);

        var said = Regex.Replace(outcome.Output + outcome.Error, @"\S*[/_]\S*", "");
        Assert.Equal((int?)right["exit"] ?? 0, outcome.ExitCode);
        Assert.Matches($"{right["says"]}", said);
        Assert.DoesNotMatch((string?)right["never"] ?? "(?!)", said);
        foreach (var (name, value) in right["figures"] as JObject ?? [])
            Assert.Equal((double)value!, (double)JObject.Parse(outcome.Output)[name]!, 0.011 + 1e-4 * (double)value!);
        if (right["walk"] is not { } walk)
            return;
        var rows = Inputs.Read<Tracks>("tracks", scratch["out/tracks.csv"]).Messages;
        var last = Assert.Single(rows[^1].Value.Items);
        Assert.Single(rows.SelectMany(row => row.Value.Items).DistinctBy(track => track.Id));
        Assert.InRange((rows[^1].Time - rows[0].Time) / (double)walk["seconds"]!, 0.7, 1.05);
        Assert.InRange(double.Hypot(last.X - (double)walk["end"]![0]!, last.Y - (double)walk["end"]![1]!), 0, 0.3);
    }
}
