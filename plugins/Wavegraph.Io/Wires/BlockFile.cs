using Wavegraph.Formats;
using Wavegraph.Io.Sources;

namespace Wavegraph.Io.Wires;

/// <summary>A recording of blocks, read as far as it is whole.</summary>
internal sealed class BlockFile : OpenedInput
{
    private const int BufferBytes = 1 << 18;

    private readonly string path;
    private readonly NodeContext context;
    private readonly StreamHeader header;

    public BlockFile(string path, NodeContext context)
    {
        (this.path, this.context) = (path, context);
        using var file = context.OpenFile(path);
        header = WireFile.Guarded(path, () => WireCodec.DecodeHeader(WireBlock.Read(file)!, path));
        if (header.PortType is null)
            throw new InputException($"The header of {path} has no \"portType\". Add it where the file is written.");
    }

    /// <summary>A site whose positions replace the recorded ones, as when the room has been measured again.</summary>
    public string? SitePath { get; init; }

    public override string Format => $"recorded {header.PortType}";

    public static bool StartsAt(ReadOnlySpan<byte> head) => head is [_, _, _, < 4, 0, 0, 0, 0, (byte)'{', (byte)'"', ..];

    public override Feed<IMessage>? Stream(string portType) => portType == header.PortType ? Feed() : null;

    public Feed<IMessage> Feed() => new(Header(), Read(context.Decoder(header.PortType!)));

    private StreamHeader Header()
    {
        var verified = Sampling.Verified(header, Times(), Path.GetFileName(path), context);
        return SitePath is null ? verified : WireFile.Guarded(path, () => SiteOfStream.Replace(verified, SitePath, path, context));
    }

    private IEnumerable<double> Times() => Read(_ => new Tracks([])).Select(message => message.Time);

    private IEnumerable<Timed<IMessage>> Read(Func<IReadOnlyDictionary<string, NdArray>, IMessage> decoder)
    {
        using var file = new BufferedStream(context.OpenFile(path), BufferBytes);
        WireBlock.Read(file);
        for (var latest = double.NegativeInfinity; Next(file, decoder, latest) is { } message; latest = message.Time)
            yield return message;
    }

    private Timed<IMessage>? Next(Stream file, Func<IReadOnlyDictionary<string, NdArray>, IMessage> decoder, double latest)
    {
        var (name, start) = (Path.GetFileName(path), file.Position);
        try
        {
            var message = WireBlock.Read(file) is { } block ? WireCodec.Decode(block, decoder) : (Timed<IMessage>?)null;
            return message?.Time < latest ? throw new InvalidDataException("its times are out of order") : message;
        }
        catch (EndOfStreamException)
        {
            context.Note($"{name} ends inside a message, which is left out ({Words.Count(file.Length - start, "byte")}).");
        }
        catch (InvalidDataException error)
        {
            context.Warn(
                $"{name} is damaged at byte {start} of {file.Length} ({error.Message}), and ends there. Copy it again if you can."
            );
        }

        return null;
    }
}
