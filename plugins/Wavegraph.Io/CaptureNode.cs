namespace Wavegraph.Io;

public enum TrainingField
{
    Legacy,
    Ht,
}

/// <summary>A node that reads CSI, with the choices that a file cannot make for the user.</summary>
public abstract class CaptureNode : InputNode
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

    /// <summary>The variable that holds the CSI, in a file of several arrays.</summary>
    [Parameter]
    public string? Variable { get; init; }

    /// <summary>What runs along each axis of an array, as subcarrier,rx,frame.</summary>
    [Parameter]
    public string? Axes { get; init; }

    /// <summary>The parameters that are meant for readers, where they are set.</summary>
    protected Dictionary<string, string> Options
    {
        get
        {
            (string Key, string? Value)[] all =
            [
                ("sender", Sender),
                ("shape", Shape),
                ("chip", Chip),
                ("field", Field == TrainingField.Ht ? "ht" : null),
                ("variable", Variable),
                ("axes", Axes),
            ];
            return all.Where(option => option.Value is not null).ToDictionary(option => option.Key, option => option.Value!);
        }
    }

    protected OpenedInput OpenInput(string path)
    {
        Opened = Readers.Open(path, Site, Context, Options);
        Context.Report("format", Opened.Format);
        return Opened;
    }
}
