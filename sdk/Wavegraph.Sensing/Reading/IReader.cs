namespace Wavegraph.Sensing;

/// <summary>
/// Reads one kind of input for the source node. Mark the class <c>[Extension(typeof(IReader))]</c>. A reader that gives
/// packets also serves the radios of a recording folder. Its properties that are marked <see cref="ParameterAttribute"/> become
/// parameters of the source.
/// </summary>
public interface IReader
{
    /// <summary>What it reads, for the message about an input that no reader knows, such as <c>Intel 5300 logs</c>.</summary>
    string Reads { get; }

    /// <summary>Opens the input if its content is of this reader's kind, and otherwise returns null.</summary>
    OpenedInput? TryOpen(ReadRequest request);

    /// <summary>For an input that no reader knows: the cause and the remedy if it is nearly of this reader's kind, or null.</summary>
    string? WhyNot(ReadRequest request) => null;
}

/// <summary>What the user asked to read.</summary>
public sealed class ReadRequest
{
    /// <summary>The file, the folder or the live address.</summary>
    public required string Path { get; init; }

    /// <summary>The first 64 kB of a file. Empty for a folder or an address.</summary>
    public required ReadOnlyMemory<byte> Head { get; init; }

    /// <summary>The path of a <c>site.json</c> that stands in for the input's own, or null.</summary>
    public string? SitePath { get; init; }

    /// <summary>The source node's context, through which a reader opens files, warns and counts.</summary>
    public required NodeContext Context { get; init; }
}
