using System.CommandLine;

namespace Wavegraph.Cli.Commands;

internal static class ScoreCommand
{
    public static Command Create()
    {
        var tracks = new Argument<string>("TRACKS") { Description = "A table of t,id,x,y from any tool, or saved tracks." };
        var truth = new Argument<string>("TRUTH")
        {
            Description = "A table of times and places, as motion capture exports it, or of x,y for a route.",
        };
        var json = new Option<bool>("--json") { Description = "Prints one JSON object." };
        var settings = new Dictionary<string, Option<string>>
        {
            ["skip"] = new("--skip") { Description = "Seconds left out at the start of the truth.", HelpName = "S" },
            ["bodyRadius"] = new("--body-radius")
            {
                Description = "Measures errors to a circle of this many metres round the true position.",
                HelpName = "M",
            },
            ["gate"] = new("--gate")
            {
                Description = "Metres beyond which a track and a target are no pair. 1 unless given.",
                HelpName = "M",
            },
        };
        var columns = SourceOptions.Settings(
            "Names a column, unit, rate or body of TRACKS, as in source.xColumn=east, or of TRUTH, as in source.truthLengthUnit=mm."
        );
        var command = new Command("score", "Scores anyone's tracks against truth or a route.") { tracks, truth, json, columns };
        foreach (var option in settings.Values)
            command.Add(option);
        command.SetAction(
            (parsed, _) =>
                Question.Answer(
                    "score",
                    new()
                    {
                        Options = new Dictionary<string, string>
                        {
                            ["input"] = parsed.GetRequiredValue(tracks),
                            ["truth"] = parsed.GetRequiredValue(truth),
                        },
                        Settings =
                        [
                            .. parsed.GetValue(columns) ?? [],
                            .. settings
                                .Where(setting => parsed.GetValue(setting.Value) is not null)
                                .Select(setting => $"score.{setting.Key}={parsed.GetValue(setting.Value)}"),
                        ],
                    },
                    plugins: null,
                    parsed.GetValue(json),
                    onlyNode: "score"
                )
        );
        return command.WithExamples(
            "score out/tracks.csv truth.csv",
            "score out/tracks.csv route.csv --json",
            "score theirs.csv truth.csv --skip 1 --body-radius 0.2",
            "score out/tracks.csv motive.csv --set source.truthBody=hat"
        );
    }
}
