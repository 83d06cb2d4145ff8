namespace Wavegraph.Io.Wires;

/// <summary>Records a wire of any port type as it flows, in a file that outlasts a failed or killed run.</summary>
/// <remarks>--input and io.load take the file back. The source's parameter 'record' does the same for what it reads.</remarks>
[Node("io.record")]
public sealed class WireRecorder : Sink<IMessage>, IDisposable
{
    private BlockJournal? journal;

    /// <summary>The file's name in the output folder. A name that is taken gets a number.</summary>
    [Parameter]
    public string File { get; init; } = "recording.blocks";

    public void Dispose() => journal?.Dispose();

    protected override void Open(StreamHeader input) => journal = new(File, input, Context);

    protected override void Process(IMessage message) => journal!.Write(message, Time);
}
