using System.CommandLine;
using Wavegraph.Editor.Rooms;
using Wavegraph.Runtime.Graphs;
using Wavegraph.Runtime.Planning;
using Wavegraph.Runtime.Storage;

namespace Wavegraph.Cli.Commands;

internal static class PlaceCommand
{
    public static Command Create()
    {
        var graph = new Argument<string>("GRAPH") { Description = "A graph file, or the name of a shipped graph." };
        var site = new Option<string>("--site")
        {
            Description = "The site.json to judge. Without it, that of the graph's example.",
            HelpName = "FILE",
        };
        var suggest = new Option<bool>("--suggest") { Description = "Searches the walls for better places, and reports on those." };
        var written = new Option<string>("--write-site")
        {
            Description = "Suggests, and writes a copy of the site with the radios at those places.",
            HelpName = "FILE",
        };
        var json = new Option<bool>("--json") { Description = "Prints one JSON object, with the whole map." };
        var command = new Command("place", "Says what error to expect at each place of a site, and where the radios would do better.")
        {
            graph,
            site,
            suggest,
            written,
            json,
            Installation.PluginsOption,
        };
        command.SetAction(parsed =>
        {
            var (source, copy) = (parsed.GetValue(site), parsed.GetValue(written));
            if (copy is not null && source is null)
                throw new InputException("--write-site copies a site of yours. Give it with --site.");
            if (Path.Exists(copy))
                throw new InputException($"{copy} exists and was not overwritten. Give --write-site another name.");
            var plan = new Planner(Installation.Catalog(parsed.GetValue(Installation.PluginsOption)), Installation.Graphs).PlanFile(
                parsed.GetRequiredValue(graph),
                new()
            );
            plan.Problems.ThrowOnErrors();
            var findings = Placement.Ask(plan, source, parsed.GetValue(suggest) || copy is not null, warning => Errors.Warn(warning.Text));
            if (source is not null && copy is not null)
            {
                WholeFile.Write(Path.GetFullPath(copy), Room.Changed(WrittenJson.ReadText(source), Placement.Moves(findings)));
                findings.Add(new("", "wrote", copy, ""));
            }

            if (parsed.GetValue(json))
                Console.WriteLine(Placement.ToJson(findings));
            else
                Terminal.WriteColumns(
                    from finding in findings
                    where finding.Name != "map"
                    from line in finding.Text.Split('\n').Index()
                    select new[] { line.Index == 0 ? finding.Name : "", line.Item }
                );
            return ExitCode.Done;
        });
        return command.WithExamples(
            "place wifi-doppler --site site.json",
            "place wifi-doppler --site site.json --write-site better.json",
            "place round-trip --suggest --json"
        );
    }
}
