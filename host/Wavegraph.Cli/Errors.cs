using System.CommandLine;
using Wavegraph.Runtime.Declarations;
using Wavegraph.Runtime.Execution;
using Wavegraph.Runtime.Graphs;

namespace Wavegraph.Cli;

internal static class ExitCode
{
    public const int Done = 0,
        Failed = 1,
        Mistake = 2;
}

/// <summary>Turns whatever went wrong into a message on standard error and an exit code.</summary>
internal static class Errors
{
    private const string TraceVariable = "WAVEGRAPH_TRACE";

    public static void Warn(string message) => Caller.Current.Warn(message);

    public static int ReportUsage(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        var names = command.Subcommands.Select(subcommand => subcommand.Name).Concat(command.Options.Select(option => option.Name));
        var help = $"See '{FullName(command)} --help'.";
        Fail(
            parsed.UnmatchedTokens is not [var unknown, ..] ? $"{parsed.Errors[0].Message} {help}"
            : names.Contains("--input") && Path.Exists(unknown) ? $"'{unknown}' means nothing here. To read it, write --input {unknown}"
            : $"'{unknown}' means nothing here. {Words.Suggest(unknown, names, help)}"
        );
        return ExitCode.Mistake;
    }

    public static async Task<int> Guard(Func<Task<int>> command)
    {
        try
        {
            return await command();
        }
        catch (GraphException error)
        {
            foreach (var problem in error.Problems)
                Fail(problem.ToString());
            return ExitCode.Mistake;
        }
        catch (OperationCanceledException)
        {
            Fail("The run was aborted. Nothing was written, but for any recording.");
            return ExitCode.Failed;
        }
        catch (Exception error)
        {
            var cause = error is NodeFailedException ? error.InnerException! : error;
            Fail(error.Message);
            if (Environment.GetEnvironmentVariable(TraceVariable) is not null)
                Console.Error.WriteLine(cause);
            else if (cause is not (InputException or PluginException or IOException or UnauthorizedAccessException or OutOfMemoryException))
                Console.Error.WriteLine($"Set {TraceVariable}=1 to see where in the code this happened.");
            return cause is InputException ? ExitCode.Mistake : ExitCode.Failed;
        }
    }

    private static string FullName(Command command) =>
        command.Parents.FirstOrDefault() is Command parent ? $"{FullName(parent)} {command.Name}" : command.Name;

    private static void Fail(string message) => Caller.Current.Fail(message);
}
