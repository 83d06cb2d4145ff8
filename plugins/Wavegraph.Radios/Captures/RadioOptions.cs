namespace Wavegraph.Radios.Captures;

public enum TrainingField
{
    Legacy,
    Ht,
}

/// <summary>The choices that a capture cannot make for the user. They are parameters of the source.</summary>
public abstract class RadioOptions
{
    /// <summary>Keeps only the packets that this address sent, as aa:bb:cc:dd:ee:ff. With none, frames are of the commonest sender, and 'all' mixes them.</summary>
    [Parameter]
    public string? Sender { get; init; }

    /// <summary>Keeps only the packets of a capture with so many streams, antennas and stored subcarriers, as 2x3x30.</summary>
    [Parameter]
    public string? Shape { get; init; }

    /// <summary>The chip of a Nexmon capture, where its own id is unknown or wrong.</summary>
    [Parameter]
    public string? Chip { get; init; }

    /// <summary>Which training field of an ESP32 makes the frames. Every packet has the legacy one.</summary>
    [Parameter]
    public TrainingField Field { get; init; }
}
