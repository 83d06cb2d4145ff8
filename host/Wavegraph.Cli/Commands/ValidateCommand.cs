using System.CommandLine;
using Wavegraph.Runtime.Execution;

namespace Wavegraph.Cli.Commands;

internal static class ValidateCommand
{
    public static Command Create()
    {
        var command = new Command(
            "validate",
            "Lists every problem of a graph. With --input it also checks that the input suits the graph."
        );
        var graph = new GraphArguments(command);
        command.Add(Installation.AllowScriptsOption);
        command.SetAction(parsed =>
        {
            var plan = graph.Plan(parsed);
            if (graph.NameAnInput(parsed))
            {
                using var run = new GraphRun(
                    plan,
                    new()
                    {
                        AllowScripts = parsed.GetValue(Installation.AllowScriptsOption),
                        OnWarning = warning => Errors.Warn(warning.Text),
                    }
                );
                run.Open();
            }

            Console.WriteLine($"{graph.Name(parsed)} has no problems{(graph.NameAnInput(parsed) ? " with this input" : "")}.");
        });
        return command.WithExamples("validate my-graph.json", "validate wifi-doppler --input my-recording");
    }
}
