using Wavegraph.Formats;

namespace Wavegraph.Io.Wires;

/// <summary>Gives the blocks on standard input to the source's port of their type.</summary>
[Extension(typeof(IReader), Order = 90)]
public sealed class StandardInputReader : IReader
{
    public string Reads => "blocks on standard input (stdin://)";

    public OpenedInput? TryOpen(ReadRequest request) =>
        request.Path.Trim().Equals("stdin://", StringComparison.OrdinalIgnoreCase)
            ? new BlockPipe(new BufferedStream(Console.OpenStandardInput(), 1 << 16), request.SitePath, request.Context)
            : null;
}

/// <summary>A stream of blocks from another program. Nothing is dropped: when the graph falls behind, that program waits.</summary>
internal sealed class BlockPipe(Stream blocks, string? sitePath, NodeContext context) : OpenedInput
{
    private const string Name = "standard input";
    private const int Capacity = 256;

    public override string Format => "blocks";

    public override bool IsLive => true;

    private StreamHeader Header => field ??= ReadHeader();

    public override Feed<IMessage>? Stream(string portType) => portType == Header.PortType ? new(Header, Read()) : null;

    private static T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is InvalidDataException or EndOfStreamException)
        {
            var cause = error is EndOfStreamException ? "it is cut short" : error.Message;
            throw new InputException(
                $"A block on {Name} cannot be used ({cause}). Write a header and then messages, as docs/formats.md has them.",
                error
            );
        }
    }

    private StreamHeader ReadHeader()
    {
        Waiting.GiveUpIfStopping(context, () => Name);
        var first = Task.Run(() => Guarded(() => WireBlock.Read(blocks)));
        Waiting.Until(() => first.IsCompleted, context, () => Name);
        var block = first.GetAwaiter().GetResult() ?? throw new InputException($"Nothing came on {Name}. Send it some frames.");
        var header = Guarded(() => WireCodec.DecodeHeader(block, Name));
        return header.PortType is null ? throw new InputException($"The header on {Name} has no \"portType\". Add it, as in \"frames\".")
            : header.PortType == "frames" ? Completed(header)
            : header;
    }

    // A program need not repeat what the site says.
    private StreamHeader Completed(StreamHeader frames)
    {
        var file = sitePath is null ? null : SiteFile.Load(sitePath, context);
        frames = (file?.WithFacts(frames) ?? frames) with { Rate = frames.Rate ?? file?.FrameRateHz };
        return frames.Axes.Count > 0 ? frames
            : file?.ToSite(sitePath!) is { OffsetsHz.Count: > 0 } site ? frames.WithFramesOf(site)
            : throw new InputException($"The frames on {Name} do not say what their axes are. Give a site that has \"subcarriers\".");
    }

    private IEnumerable<Timed<IMessage>> Read()
    {
        var (buffer, room) = (context.CreateLiveBuffer<IMessage>(Capacity, Overflow.DropNewest), new SemaphoreSlim(Capacity));
        var decoder = context.Decoder(Header.PortType!);
        new Thread(() => Fill(buffer, room, decoder)) { IsBackground = true }.Start();
        foreach (var message in buffer.Read())
        {
            if (!message.IsIdle)
                room.Release();
            yield return message;
        }
    }

    private void Fill(LiveBuffer<IMessage> buffer, SemaphoreSlim room, Func<IReadOnlyDictionary<string, NdArray>, IMessage> decoder)
    {
        try
        {
            int[] axes = [.. Header.Axes.Select(axis => axis.Values.Count)];
            for (var latest = double.NegativeInfinity; Guarded(() => WireBlock.Read(blocks)) is { } block;)
            {
                var (time, message) = Guarded(() => WireCodec.Decode(block, decoder));
                if (time < latest)
                    throw new InputException($"On {Name} the time {time} s follows {latest} s. Send the messages in order of time.");
                if (axes.Length > 0 && message.Misfit(axes) is { } shape)
                    throw new InputException(
                        $"On {Name} a message is {shape}, where the header or the site has {string.Join(" x ", axes)}. Send that shape."
                    );
                room.Wait();
                buffer.Offer(latest = time, message);
            }

            buffer.Complete();
        }
        catch (Exception error)
        {
            buffer.Complete(error);
        }
    }
}
