using Wavegraph.Formats;

namespace Wavegraph.Radios.Tables;

/// <summary>The first rows' values in a column that may be a time.</summary>
internal sealed record Stamps(List<double> Times)
{
    public bool Climb => Times.Count > 0 && Steps.Count(step => step > 0) >= 0.8 * (Times.Count - 1);

    public bool Move => Steps.Any(step => step != 0);

    public bool AreWhole => Times.TrueForAll(double.IsInteger);

    /// <summary>Whether most packets share their stamp with others, as with whole seconds.</summary>
    public bool AreCoarse => 2 * Steps.Count(step => step == 0) > Times.Count;

    /// <summary>A radio's microseconds grow as large, in far longer steps.</summary>
    public bool AreUnixTime => Times.Count > 0 && Times.Min() > 1e9 && UsualStep < 100;

    /// <summary>The mean of the steps forward, without the outages.</summary>
    public double UsualStep =>
        Steps.Where(step => step >= 0).Order().ToList() is [_, ..] steps
            ? steps.Take(AreCoarse ? steps.Count : steps.Count - steps.Count / 10).Average()
            : 0;

    private IEnumerable<double> Steps => Times.Zip(Times.Skip(1), (earlier, later) => later - earlier);
}

/// <summary>Which of a table's columns times its packets, in what unit, and which is the capturing machine's clock.</summary>
internal sealed class PacketClocks
{
    // What the wall clock's step is scaled to, so that it falls in the middle of a unit's range.
    private const double UsualInterval = 0.03;

    /// <param name="layout">The table.</param>
    /// <param name="named">The column that the user named.</param>
    /// <param name="unit">The unit that the user gave.</param>
    /// <param name="mixesRadios">Whether the rows are of several radios, each with a clock of its own.</param>
    /// <param name="context">Hears of a unit that is guessed.</param>
    public PacketClocks(TableLayout layout, Column? named, TimeUnit? unit, bool mixesRadios, NodeContext context)
    {
        var stamps = TableClock.In(layout, null).ToDictionary(clock => clock, clock => new Stamps(clock.Sample()));
        Wall = stamps.Keys.FirstOrDefault(clock => stamps[clock].AreUnixTime && !IsRadios(clock.Column));

        // A radio's own clock is finer than the wall clock, which also counts the serial line's delays.
        var finer = stamps.Keys.Where(clock =>
            clock != Wall && stamps[clock].Climb && (Wall is null || (!mixesRadios && (IsRadios(clock.Column) || stamps[Wall].AreCoarse)))
        );
        Own = named is not null
            ? TableClock.Of(layout, named, null)
            : finer.OrderBy(clock => !IsRadios(clock.Column)).FirstOrDefault()
                ?? Wall
                ?? stamps.Keys.FirstOrDefault(clock => stamps[clock].Move);
        if (Own is not { Column: var column })
            return;
        var own = new Stamps(Own.Sample());
        if (
            unit is null
            && column.Scale is null
            && (!own.AreUnixTime || IsRadios(column))
            && !layout.Cells(column).Any(cell => cell.Contains(':'))
        )
            unit = column.Is("localtimestamp")
                ? TimeUnit.Us
                : Guess(layout, column, own, Wall is null ? 0 : stamps[Wall].UsualStep, context);
        Own = unit is null ? Own : TableClock.Of(layout, column, Units.Seconds(unit));
        IsCoarse = own.AreCoarse;
    }

    /// <summary>The clock that times the packets, or null.</summary>
    public TableClock? Own { get; }

    public TableClock? Wall { get; }

    /// <summary>Whether most packets share their stamp with others.</summary>
    public bool IsCoarse { get; }

    private static bool IsRadios(Column column) =>
        column.Is("localtimestamp") || column.Says("esp", "device", "radio", "board", "hw", "micros");

    /// <summary>The unit that agrees with the wall clock, or in which packets come as from a radio: one to a thousand a second.</summary>
    private static TimeUnit? Guess(TableLayout layout, Column column, Stamps stamps, double wallStep, NodeContext context)
    {
        var step = stamps.UsualStep * (wallStep > 0 ? UsualInterval / wallStep : 1);
        if (step < (stamps.AreWhole ? 1.05 : 5))
            return null;
        var unit =
            step < 950 ? TimeUnit.Ms
            : step < 950e3 ? TimeUnit.Us
            : TimeUnit.Ns;
        context.Note(
            $"The column '{column.Heading}' of {Path.GetFileName(layout.File.Path)} names no unit, "
                + $"and is read as {$"{unit}".ToLowerInvariant()}. --set {context.Name}.timeUnit says otherwise."
        );
        return unit;
    }
}
