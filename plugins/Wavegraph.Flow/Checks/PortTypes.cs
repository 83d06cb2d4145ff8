namespace Wavegraph.Flow.Checks;

/// <summary>The checks of nodes whose ports take several types, but not all.</summary>
internal static class PortTypes
{
    public static void Demand(StreamHeader input, string remedy, params string[] types)
    {
        if (input.PortType is { } type && !types.Contains(type))
            throw new InputException($"It takes {string.Join(", ", types[..^1])} or {types[^1]}, and is given {type}. {remedy}");
    }

    public static void DemandAlike(Inputs<IMessage> inputs)
    {
        if (inputs.Select(input => input.Header.PortType).Distinct().ToList() is [var one, var other, ..])
            throw new InputException($"One wire carries {one} and another {other}. Convert one first, as flow.to-detections does tracks.");
    }

    /// <summary>The columns of a stream that is made of rows, or null where validation cannot know its type.</summary>
    public static IReadOnlyList<string>? Columns(StreamHeader input) =>
        input.PortType is null ? null
        : input.Columns.Count > 0 ? input.Columns
        : throw new InputException(
            $"It takes rows with named columns, as detections, tracks, echoes and metrics are, and is given {input.PortType}. flow.peaks turns spectra into rows."
        );
}
