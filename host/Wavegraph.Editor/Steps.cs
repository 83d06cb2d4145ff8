namespace Wavegraph.Editor;

/// <summary>Numbers the changes to all documents, so that they are undone in their order whichever file each was made in.</summary>
internal sealed class Steps
{
    private string? lastGesture;

    public long Current { get; private set; }

    /// <summary>Changes in a row with one gesture, as in typing a value, are one step.</summary>
    public long Next(string? gesture)
    {
        if (!Continues(gesture))
            Current++;
        lastGesture = gesture;
        return Current;
    }

    public bool Continues(string? gesture) => gesture is not null && gesture == lastGesture;

    public void EndGesture() => lastGesture = null;
}
