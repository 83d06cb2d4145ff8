namespace Wavegraph.Formats;

/// <summary>Joins the packets of one radio's capture into frames, for a reader that gives packets alone.</summary>
public interface IFrameAssembler
{
    /// <summary>The frames, or null if the input has no packets.</summary>
    Feed<CsiFrame>? Frames(OpenedInput input, string path, string? sitePath, NodeContext context);
}
