using System.Numerics;

namespace Wavegraph.RoundTrip.Cancellation;

/// <summary>Reports how far each link's phase strays from its mean over the run, which in an empty room is its error.</summary>
/// <remarks>The mean absolute deviation from the circular mean, on the first subcarrier, as in Shi et al., ML-Track, Fig. 10.</remarks>
[Node("round-trip.phase-error")]
public sealed class PhaseError : Sink<CsiFrame>
{
    // The mean is known only at the end. Until then a histogram holds the phases, to within 0.0002 rad.
    private const int Bins = 1 << 14;

    private long[][] histograms = [];

    protected override void Open(StreamHeader input) =>
        histograms = [.. Enumerable.Range(0, input.GetFrameShape().Links).Select(_ => new long[Bins])];

    protected override void Process(CsiFrame message)
    {
        for (var link = 0; link < histograms.Length; link++)
        {
            if (!message.IsLost(link))
                histograms[link][(int)Math.Round(message[link, 0].Phase / Math.Tau * Bins) & (Bins - 1)]++;
        }
    }

    protected override void Finish()
    {
        var errors = Array.ConvertAll(histograms, Deviation);
        foreach (var (link, error) in errors.Index().Where(error => double.IsFinite(error.Item)))
            Context.Report($"link{link}", error, "rad", new("How far this link's phase strays from its mean.", Better.Lower));
        var figures = errors.Select(error => double.IsFinite(error) ? $"{error:0.000}" : "none");
        Context.Note($"Phase error of each link ({Context.Name}): {string.Join(", ", figures)} rad.");
    }

    private static double Deviation(long[] counts)
    {
        var mean = counts.Select((count, bin) => Complex.FromPolarCoordinates(count, Math.Tau * bin / Bins)).Aggregate(Complex.Add).Phase;
        return counts.Select((count, bin) => count * Math.Abs(Math.IEEERemainder(Math.Tau * bin / Bins - mean, Math.Tau))).Sum()
            / counts.Sum();
    }
}
