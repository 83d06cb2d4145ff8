using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace Wavegraph.Cli;

/// <summary>The library's help, followed by the command's examples.</summary>
internal static class Help
{
    private static readonly Dictionary<Command, string[]> Examples = [];

    public static HelpOption Option() => new() { Action = new WithExamplesAction() };

    public static Command WithExamples(this Command command, params string[] examples)
    {
        Examples[command] = examples;
        return command;
    }

    private sealed class WithExamplesAction : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            new HelpAction().Invoke(parseResult);
            Console.WriteLine("Examples:");
            foreach (var example in Examples.GetValueOrDefault(parseResult.CommandResult.Command, []))
                Console.WriteLine($"  wavegraph {example}");
            return ExitCode.Done;
        }
    }
}
