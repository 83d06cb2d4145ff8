using Wavegraph.Estimation;

namespace Wavegraph.Tracking.Fusion;

/// <summary>Compares a cloud with the peaks of its evidence now and then, to tell when it is lost or has company.</summary>
internal sealed class PeakWatch(int sensors)
{
    // In seconds. Finding a peak may cost a search of the area.
    private const double Interval = 0.5;

    // A peak must beat every particle by so many nats, so many times in a row.
    private const float Margin = 4;
    private const int LostLooks = 3;

    // In metres. A track that is less sure than this is no answer.
    private const double Vague = 0.7;

    private readonly (double Next, int Misses)[] looks = [.. Enumerable.Repeat((double.NegativeInfinity, 0), sensors)];
    private readonly CompanyWatch company = new();
    private long looked,
        restarts,
        updates,
        vague;

    public bool FindsItLost(double time, List<(int Sensor, Evidence Evidence)> instant, ParticleCloud cloud)
    {
        foreach (var (sensor, evidence) in instant)
        {
            if (time < looks[sensor].Next || evidence.Peaks is not [_, ..] peaks)
                continue;
            company.Look(peaks);
            looked++;
            cloud.LogLikelihoods.Clear();
            evidence.AddTo(cloud.States(), cloud.LogLikelihoods);
            cloud.Weigh();
            looks[sensor] = (time + Interval, BestAt(peaks, evidence) > cloud.Best + Margin ? looks[sensor].Misses + 1 : 0);
            if (looks[sensor].Misses < LostLooks)
                continue;
            (looks[sensor].Misses, restarts) = (0, restarts + 1);
            return true;
        }

        return false;
    }

    public void Saw(Track track) =>
        (updates, vague) = (updates + 1, vague + (track.Covariance?.Xx + track.Covariance?.Yy > Vague * Vague ? 1 : 0));

    public void Tell(NodeContext context)
    {
        context.Count("restarts", restarts);
        if (updates == 0)
            context.Note("No sensor saw anything move.");
        if (!company.Tell(context) && restarts >= LostLooks && 4 * LostLooks * restarts > looked)
            context.Warn(
                $"The track was lost {restarts} times. The sensors may disagree: check their places and times. Or there are several targets."
            );
        if (2 * vague > updates)
            context.Warn(
                $"The evidence mostly leaves the place open by over {Vague} m. Add a sensor, or move one to another side of the area."
            );
    }

    private static float BestAt(IReadOnlyList<Detection> peaks, Evidence evidence)
    {
        var heaviest = peaks.OrderByDescending(peak => peak.Weight).ToList();
        float[] Column(Func<Detection, double> value) =>
            [.. Enumerable.Range(0, States.Multiple).Select(i => (float)value(heaviest[i % heaviest.Count]))];
        var sums = new float[States.Multiple];
        evidence.AddTo(
            new(
                Column(peak => peak.X),
                Column(peak => peak.Y),
                Column(peak => peak.Velocity?.X ?? 0),
                Column(peak => peak.Velocity?.Y ?? 0)
            ),
            sums
        );
        return sums.Max();
    }
}
