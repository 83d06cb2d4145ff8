using System.Diagnostics;
using Wavegraph.Io.Captures;

namespace Wavegraph.Io.Live;

/// <summary>Radios that are heard at once, on one clock that starts with the listening.</summary>
internal sealed class LiveRadios(IReadOnlyDictionary<string, string> options, NodeContext context) : IDisposable
{
    private readonly List<LiveRadio> radios = [];

    /// <summary>Waits until every radio has shown its antennas, subcarriers and rate.</summary>
    public List<Capture> Listen(IReadOnlyList<string> addresses)
    {
        Waiting.GiveUpIfStopping(context, () => "the radios");
        var clock = Stopwatch.StartNew();
        context.Report("startedAt", WallClock.Now, "s since 1970");
        foreach (var address in addresses)
            radios.Add(new(new(address), options, context, clock));
        context.Announce($"Listening to {Names(radios)}. Ctrl+C ends the run.");
        Waiting.Until(AreSurveyed, context, () => $"CSI from {Names(radios.Where(radio => !radio.IsSurveyed))}");
        context.Announce("Every radio is heard, and the graph starts.");
        return radios.ConvertAll(radio => radio.ToCapture());
    }

    public void Dispose()
    {
        radios.ForEach(radio => radio.Dispose());
        radios.Clear();
    }

    private static string Names(IEnumerable<LiveRadio> some) => string.Join(", ", some.Select(radio => radio.Name));

    private bool AreSurveyed()
    {
        foreach (var radio in radios)
        {
            for (var taken = 0; taken < PacketTally.MostKept && radio.Poll();)
                taken++;
        }

        return radios.TrueForAll(radio => radio.IsSurveyed);
    }
}
