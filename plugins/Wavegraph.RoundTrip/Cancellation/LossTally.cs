using System.Runtime.CompilerServices;
using Wavegraph.Numerics;

namespace Wavegraph.RoundTrip.Cancellation;

/// <summary>Tells the user how much of each exchange was lost, and when each was silent.</summary>
internal sealed class LossTally((int Asker, int Responder)[] exchanges, double? rate, NodeContext context)
{
    /// <summary>The asker that is the tracked device, and so has no place in the site.</summary>
    public const int Device = -1;

    // Seconds. A shorter gap is other traffic on the channel.
    private const double Silence = 1;
    private const int MostSilencesNamed = 5;

    private readonly long[] heard = new long[exchanges.Length];
    private readonly double[] lastHeard = new double[exchanges.Length];
    private readonly int[] silences = new int[exchanges.Length];
    private readonly bool[] isSilent = new bool[exchanges.Length];
    private double start,
        end;
    private long frames;

    [MethodImpl(Simd.Hot)]
    public void Add(CsiFrame frame, double time)
    {
        if (frames++ == 0)
            Array.Fill(lastHeard, start = time);
        end = time;
        for (var exchange = 0; exchange < heard.Length; exchange++)
        {
            if (time - lastHeard[exchange] > Silence && !isSilent[exchange])
                FallSilent(exchange);
            if (frame.IsLost(exchange))
                continue;
            if (isSilent[exchange])
                Return(exchange);
            (heard[exchange], lastHeard[exchange]) = (heard[exchange] + 1, time);
        }
    }

    public void Report()
    {
        if (frames == 0)
            return;
        if (heard.Sum() == 0)
        {
            throw new InputException(
                "No exchange has both its request and its response, so there is nothing to track. Check the order of \"links\" in the site."
            );
        }

        // A cycle that was lost whole leaves no frame, so the rate says how many there should have been.
        var expected = Math.Max(heard.Max(), rate is { } perSecond ? (long)Math.Round((end - start) * perSecond) + 1 : frames);
        var lost = Array.ConvertAll(heard, count => expected - count);
        context.Count("lostExchanges", lost.Sum());
        context.Report(
            "lostShare",
            (double)lost.Sum() / (expected * lost.Length),
            "",
            new("The share of the exchanges that were lost.", Better.Lower)
        );
        var shares = lost.Select((count, exchange) => $"{100.0 * count / expected:0.#}% of {Name(exchange)}");
        context.Note(
            lost.Sum() == 0
                ? $"No exchange was lost in {expected} cycles."
                : $"Exchanges lost in {expected} cycles: {string.Join(", ", shares)}."
        );
    }

    private void FallSilent(int exchange)
    {
        isSilent[exchange] = true;
        if (++silences[exchange] <= MostSilencesNamed)
            context.Warn(
                $"Exchange {Name(exchange)} fell silent at {lastHeard[exchange]:0.0} s. Check both devices, and those before them in the ring."
            );
    }

    private void Return(int exchange)
    {
        isSilent[exchange] = false;
        if (silences[exchange] <= MostSilencesNamed)
            context.Note($"Exchange {Name(exchange)} was silent from {lastHeard[exchange]:0.0} s to {end:0.0} s.");
    }

    private string Name(int exchange) =>
        $"{(exchanges[exchange].Asker is not Device and var asker ? $"{asker}" : "device")}-{exchanges[exchange].Responder}";
}
