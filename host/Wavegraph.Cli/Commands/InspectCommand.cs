using System.CommandLine;

namespace Wavegraph.Cli.Commands;

internal static class InspectCommand
{
    public static Command Create()
    {
        var path = new Argument<string>("PATH") { Description = "A capture, an array or a recording folder." };
        var json = new Option<bool>("--json") { Description = "Prints one JSON object." };
        var site = new Option<string>("--write-site")
        {
            Description = "Writes a site.json for the capture, to fill in.",
            HelpName = "FILE",
        };
        var command = new Command("inspect", "Says what a capture holds, what is wrong with it, and which graphs it can feed.")
        {
            path,
            json,
            site,
        };
        var source = new SourceOptions(command);
        command.SetAction(
            (parsed, _) =>
            {
                var target = parsed.GetValue(site) is { Length: > 0 } file ? Path.GetFullPath(file) : null;
                var request = source.Request(
                    parsed,
                    parsed.GetRequiredValue(path),
                    target is null ? [] : [$"source.writeSite={Path.GetFileName(target)}"]
                );
                return Question.Answer(
                    "inspect",
                    request,
                    parsed.GetValue(Installation.PluginsOption),
                    parsed.GetValue(json),
                    folder: Path.GetDirectoryName(target)
                );
            }
        );
        return command.WithExamples("inspect rx1.dat", "inspect my-recording --json", "inspect capture.pcap --write-site site.json");
    }
}
