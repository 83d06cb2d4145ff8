using Wavegraph.Formats;

namespace Wavegraph.Io.Wires;

/// <summary>Where a node's blocks go: a file of the run, or standard output, which all such nodes share.</summary>
internal sealed class BlockOutput(string name, NodeContext context) : IDisposable
{
    public const string Standard = "-";

    private static readonly Lock Turn = new();

    private readonly BufferedStream stream = new(
        name != Standard ? context.CreateFile(name)
            : Console.IsOutputRedirected ? Console.OpenStandardOutput()
            : throw new InputException("Blocks are binary, and standard output is a terminal. Pipe it to a program, or into a file."),
        1 << 16
    );

    public void Write(WireBlock block)
    {
        lock (Turn)
        {
            block.WriteTo(stream);
            stream.Flush();
        }
    }

    public void Dispose() => stream.Dispose();
}
