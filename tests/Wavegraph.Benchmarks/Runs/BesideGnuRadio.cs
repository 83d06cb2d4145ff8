using Newtonsoft.Json.Linq;

namespace Wavegraph.Benchmarks.Runs;

/// <summary>Chains of ten nodes beside GNU Radio's chains of ten blocks. PYTHON names an interpreter that has it.</summary>
public sealed class BesideGnuRadio : IWholeRun
{
    private static readonly Peer GnuRadio = new("gnuradio-core", "gnuradio.gr", "gnu_radio.py");

    public string? Missing => GnuRadio.Missing;

    public IEnumerable<Figure> Measure()
    {
        // GNU Radio logs to standard output too.
        var theirs = JObject.Parse(GnuRadio.Run().Split('\n').First(line => line.StartsWith('{')));
        var (theirMessages, ourMessages) = ((double)theirs["messages"]!, Chain.MessagesPerSecond());
        return
        [
            new("GNU Radio's message ports", theirMessages / 1e3, "thousand messages a second"),
            new("Wavegraph", ourMessages / 1e3, "thousand messages a second", Least: Math.Round(theirMessages / 1e3)),
            new("GNU Radio's multiplications", (double)theirs["samples"]! / 1e6, "million samples a second"),
            new(
                "Wavegraph's multiplications",
                Chain.SamplesPerSecond() / 1e6,
                "million samples a second",
                Least: Math.Round((double)theirs["samples"]! / 1e6)
            ),
        ];
    }
}
