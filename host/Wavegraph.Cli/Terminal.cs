using Spectre.Console;
using Wavegraph.Runtime.Execution;

namespace Wavegraph.Cli;

/// <summary>What is drawn for a person to read.</summary>
internal static class Terminal
{
    private static readonly TimeSpan Refresh = TimeSpan.FromMilliseconds(100);

    private static Action<string>? say;

    /// <summary>Writes a line to standard error, above the progress bar if there is one, which would otherwise erase it.</summary>
    public static void Say(string line) => (say ?? Console.Error.WriteLine)(Plain(line));

    /// <summary>Text from a file, without the control characters that could drive a terminal.</summary>
    public static string Plain(string text) =>
        string.Concat(text.Select(letter => char.IsControl(letter) && letter != '\n' ? '?' : letter));

    /// <summary>Prints rows with all but the last column padded to one width.</summary>
    public static void WriteColumns(IEnumerable<string[]> rows, string indent = "")
    {
        var table = rows.ToList();
        foreach (var row in table)
        {
            var cells = row.Select(
                (cell, column) => column < row.Length - 1 ? cell.PadRight(table.Max(other => other[column].Length)) : cell
            );
            Console.WriteLine(Plain(indent + string.Join("  ", cells)).TrimEnd());
        }
    }

    /// <summary>Runs the graph. On a terminal, a run that lasts shows a progress bar on standard error.</summary>
    public static Task RunWithProgress(GraphRun run)
    {
        run.Open();
        return WithProgress(run.RunAsync(), () => (run.Progress, $"{run.SignalSeconds:0} s of signal"));
    }

    /// <summary>Waits for work whose state is a share from 0 to 1, where that is known, and a few words.</summary>
    public static async Task WithProgress(Task running, Func<(double? Share, string Words)> state)
    {
        if (!Console.IsErrorRedirected && await Task.WhenAny(running, Task.Delay(2 * Refresh)) != running)
            await ShowProgress(running, state);
        await running;
    }

    private static async Task ShowProgress(Task running, Func<(double? Share, string Words)> state)
    {
        var console = AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(Console.Error), Interactive = InteractionSupport.Yes });
        await console
            .Progress()
            .AutoClear(true)
            .Columns(new ProgressBarColumn(), new PercentageColumn(), new TaskDescriptionColumn())
            .StartAsync(async display =>
            {
                say = console.WriteLine;
                var bar = display.AddTask("starting", maxValue: 1);
                do
                {
                    var (share, words) = state();
                    (bar.Value, bar.IsIndeterminate, bar.Description) = (share ?? 0, share is null, Markup.Escape(words));
                } while (await Task.WhenAny(running, Task.Delay(Refresh)) != running);
            });
        say = null;
    }
}
