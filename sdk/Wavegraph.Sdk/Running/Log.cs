namespace Wavegraph;

/// <summary>A file that grows by whole records, such as rows, for as long as a run lasts. <see cref="NodeContext.CreateLog"/> makes one.</summary>
public abstract class Log : IDisposable
{
    private protected Log() { }

    /// <summary>Where it is in the output folder, for messages.</summary>
    public abstract string Name { get; }

    /// <summary>Adds any number of whole records. Call it with none too, since that is when earlier ones reach the disk.</summary>
    public abstract void Append(ReadOnlySpan<byte> records);

    /// <inheritdoc/>
    public abstract void Dispose();
}
