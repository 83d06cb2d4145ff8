using Wavegraph.Formats;

namespace Wavegraph.Io.Wires;

/// <summary>Gives back a saved wire of any port type, such as a calibration or a plugin's own.</summary>
[Node("io.load")]
public sealed class WireLoader : Node, IDisposable
{
    private WireFile? file;

    /// <summary>The stream as it was saved.</summary>
    public Output<IMessage> Out { get; } = new();

    /// <summary>The file that --save, io.save or io.record wrote. With none, the output has nothing to give.</summary>
    [Parameter(IsPath = true)]
    public string? File { get; init; }

    public void Dispose() => file?.Dispose();

    protected override void Open()
    {
        if (File is null)
        {
            Out.Omit($"No saved wire was named. Give --set {Context.Name}.file=PATH.");
            return;
        }

        if (BlockFile.StartsAt(Readers.Request(File, null, Context).Head.Span))
        {
            Out.Play(new BlockFile(File, Context).Feed());
            return;
        }

        file = WireFile.TryOpen(File, Context)
            ?? throw new InputException($"{File} is not a saved wire: it has no {WireFile.Header}. Name a file that --save wrote.");
        Out.Play(file.Feed());
    }
}
