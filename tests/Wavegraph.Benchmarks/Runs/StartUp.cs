using System.Diagnostics;

namespace Wavegraph.Benchmarks.Runs;

/// <summary>The commands that should answer at once, as whole processes: the median of eleven.</summary>
public sealed class StartUp : IWholeRun
{
    private static readonly string[][] Commands =
    [
        ["--help"],
        ["validate", "wifi-doppler"],
        ["validate", "massive-mimo"],
    ];

    public IEnumerable<Figure> Measure() =>
        Commands.Select(words => new Figure(
            string.Join(' ', words),
            Enumerable.Range(0, 11).Select(_ => Seconds(words)).Order().ElementAt(5),
            "s",
            Most: 0.3
        ));

    private static double Seconds(string[] words)
    {
        var clock = Stopwatch.StartNew();
        var outcome = Command.Run(ToolProcess.Tool, words);
        return outcome.ExitCode == 0 ? clock.Elapsed.TotalSeconds : throw new InvalidOperationException(outcome.Error);
    }
}
