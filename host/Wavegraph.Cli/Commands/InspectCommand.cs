using System.CommandLine;

namespace Wavegraph.Cli.Commands;

internal static class InspectCommand
{
    public static Command Create()
    {
        var path = new Argument<string>("PATH") { Description = "A capture file, or a recording folder of captures." };
        var json = new Option<bool>("--json") { Description = "Prints one JSON object." };
        var command = new Command("inspect", "Says what a capture holds and what is wrong with it.") { path, json, Installation.PluginsOption };
        command.SetAction((parsed, _) => Question.Answer(
            "inspect",
            new() { Options = new Dictionary<string, string> { ["input"] = parsed.GetRequiredValue(path) } },
            parsed.GetValue(Installation.PluginsOption),
            parsed.GetValue(json)));
        return command.WithExamples("inspect rx1.dat", "inspect my-recording --json");
    }
}
