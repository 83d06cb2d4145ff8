namespace Wavegraph.Formats;

/// <summary>The nominal rate of stored frames and whether they keep to it, judged by all their times.</summary>
public sealed record Sampling(double? Rate, bool IsEven)
{
    // A stated rate further than this factor from the stream's own is taken for a mistake.
    private const double RateTolerance = 1.25;

    // A resampled stream skips long silences, and is even all the same.
    private const double MostSkips = 0.01;

    /// <param name="times">They are read up to three times.</param>
    /// <param name="stated">The site's rate.</param>
    /// <param name="context">Hears of a stated rate that is wrong.</param>
    public static Sampling Of(IEnumerable<double> times, double? stated, NodeContext context)
    {
        if (stated is { } nominal && times.All(new EvenGridOfTimes(nominal).Keeps))
            return new(stated, IsEven: true);
        var (survey, count, first, last) = (new RateSurvey(), 0L, 0.0, 0.0);
        foreach (var time in times)
        {
            survey.Add(time);
            (first, last) = (count++ == 0 ? time : first, time);
        }

        if (survey.Rate is not { } usual)
            return new(stated, IsEven: count < 2);
        var mean = (count - 1) / (last - first);
        var isEven = times.All(new EvenGridOfTimes(mean).Keeps);
        var rate = Choose(stated, isEven ? mean : usual, "frames", context);
        return new(rate, isEven && rate == mean);
    }

    /// <summary>The stated rate, unless the measured one is far from it.</summary>
    public static double Choose(double? stated, double measured, string whose, NodeContext context)
    {
        if (stated is { } nominal && Agree(nominal, measured))
            return nominal;
        if (stated is not null)
            context.Warn(
                $"{SiteFile.Name} gives {stated} packets a second, and the {whose} have {measured:0.#}, which is used. "
                    + "Correct \"frameRateHz\", or find where packets are lost."
            );
        return measured;
    }

    /// <summary>The header of a saved stream, with the rate and the evenness that its frames have. It was written before they came.</summary>
    public static StreamHeader Verified(StreamHeader header, IEnumerable<double> times, string name, NodeContext context)
    {
        if (header is not { PortType: "frames", Rate: { } stated } || context.IsStopping)
            return header;
        var (survey, grid, count, skips) = (new RateSurvey(), new EvenGridOfTimes(stated), 0L, 0L);
        foreach (var time in times)
        {
            survey.Add(time);
            (count, skips) = (count + 1, skips + (grid.Keeps(time) ? 0 : 1));
        }

        if (skips <= MostSkips * count)
            return header;
        header = header.WithFact(Facts.EvenlySampled, false);
        if (survey.Rate is not { } usual || Agree(stated, usual))
            return header;
        context.Note($"{name} was begun for {stated:0.#} frames a second, and most of it has {usual:0.#}, which is used.");
        return header with { Rate = Math.Round(usual, 6) };
    }

    /// <summary>A header with this rate, and the fact of its evenness.</summary>
    public StreamHeader ToHeader() => (StreamHeader.Empty with { Rate = Rate }).WithFact(Facts.EvenlySampled, IsEven);

    private static bool Agree(double one, double other) => Math.Max(one / other, other / one) <= RateTolerance;
}
