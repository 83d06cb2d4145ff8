using Wavegraph.Formats;

namespace Wavegraph.Io.Wires;

/// <summary>Writes a wire of any storable type as blocks, each as it comes, for another program to read.</summary>
/// <remarks>--stream adds one that writes to standard output.</remarks>
[Node("io.write-blocks")]
public sealed class BlockWriter : Sink<IMessage>, IDisposable
{
    private BlockOutput? output;

    /// <summary>The file's name in the output folder, or - for standard output.</summary>
    [Parameter]
    public string File { get; init; } = "wire.blocks";

    /// <summary>What each block's head has as "wire", by which a reader tells several on standard output apart.</summary>
    [Parameter]
    public string? Label { get; init; }

    public void Dispose() => output?.Dispose();

    protected override void Open(StreamHeader input)
    {
        output = new(File, Context);
        Write(WireCodec.Encode(input));
    }

    protected override void Process(IMessage message) => Write(WireCodec.Encode(message, Time, In.Header));

    private void Write(WireBlock block)
    {
        if (Label is not null)
            block.Head["wire"] = Label;
        output!.Write(block);
    }
}
