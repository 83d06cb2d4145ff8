using System.Diagnostics;
using Wavegraph.Formats;
using Wavegraph.Radios.Captures;

namespace Wavegraph.Radios.Live;

/// <summary>Radios that are heard at once, on one clock that starts with the listening.</summary>
internal sealed class LiveRadios(RadioOptions options, NodeContext context) : IDisposable
{
    // In seconds.
    private const double FirstStatus = 10,
        StatusInterval = 60;

    private readonly List<LiveRadio> radios = [];
    private double lastStatus;

    /// <summary>The installed kind of radio that has an address's scheme.</summary>
    public static ILiveRadio? KindOf(LiveAddress address, NodeContext context) =>
        context.Extensions<ILiveRadio>().FirstOrDefault(kind => new LiveAddress(kind.Form).Scheme == address.Scheme);

    public static string Forms(NodeContext context) => string.Join(" or ", context.Extensions<ILiveRadio>().Select(kind => kind.Form));

    /// <summary>Waits until every radio has shown its antennas, subcarriers and rate.</summary>
    public List<Capture> Listen(IReadOnlyList<string> addresses)
    {
        Waiting.GiveUpIfStopping(context, () => "the radios");
        var clock = Stopwatch.StartNew();
        context.Report("startedAt", WallClock.Now, "s since 1970", new("When the run's clock was at 0."));
        foreach (var address in addresses)
            radios.Add(new(new(address), options, context, clock) { OnPoll = () => TellStatus(clock.Elapsed.TotalSeconds) });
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

    private void TellStatus(double now)
    {
        if (now - lastStatus < (lastStatus == 0 ? FirstStatus : StatusInterval))
            return;
        context.Announce($"Status: {string.Join("; ", radios.Select(radio => radio.Status(now - lastStatus)))}.");
        lastStatus = now;
    }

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
