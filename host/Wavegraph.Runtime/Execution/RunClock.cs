namespace Wavegraph.Runtime.Execution;

/// <summary>Puts the sources on one clock: that of the first one which knows when it was recorded.</summary>
internal sealed class RunClock
{
    // Inputs that start further apart are other sessions, or their machines keep other time zones. That may be half an hour.
    private const double LongestLead = 1500;

    private (string Name, StartTime Clock)? first;

    /// <summary>Settles the shift of a source that has opened.</summary>
    public void Align(NodeInstance source)
    {
        if (source.Outputs.Select(output => output.Header.FindPart<StartTime>()).FirstOrDefault(clock => clock is not null) is { } own)
        {
            if (first is var (name, clock))
                source.Shift = ShiftTo(clock, name, own, source);
            first ??= (source.Name, own);
        }

        source.Shift += source.Node.Shift;
        foreach (var output in source.Outputs.Where(_ => source.Shift != 0))
        {
            if (output.Header.FindPart<StartTime>() is { } clock)
                output.Header = output.Header.WithPart(clock with { Time = clock.Time + source.Shift });
        }
    }

    private static double ShiftTo(StartTime clock, string name, StartTime own, NodeInstance source)
    {
        var lead = own.UnixSeconds - clock.UnixSeconds;
        var isNear = Math.Abs(lead) <= LongestLead;
        source.Context.Note(
            $"By the wall clock '{source.Name}' starts {Math.Abs(lead):0.###} s {(lead < 0 ? "before" : "after")} '{name}'"
                + (
                    isNear
                        ? ", which is allowed for."
                        : $". That is too far to be trusted, so it keeps its own times. --offset {source.Name}=SECONDS moves it."
                )
        );
        return isNear ? lead + clock.Time - own.Time : 0;
    }
}
