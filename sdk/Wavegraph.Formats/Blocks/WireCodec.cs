using System.Text.Json;
using System.Text.Json.Nodes;

namespace Wavegraph.Formats;

/// <summary>
/// A stream's header and its messages as blocks, with the header's keys and the arrays that a saved wire has. A block that
/// makes no sense gives an <see cref="InvalidDataException"/>, whose message is a clause for the caller's own sentence.
/// </summary>
public static class WireCodec
{
    /// <summary>The version that is written. Earlier ones are read.</summary>
    public const int Version = 2;

    /// <summary>The key and the array that hold a message's time.</summary>
    public const string Time = "time";

    // Version 1 knew a header's parts by their classes.
    private static readonly Dictionary<string, string> PartsOfVersion1 = new()
    {
        ["Wavegraph.Sensing.Site"] = "site",
        ["Wavegraph.Sensing.Route"] = "route",
        ["Wavegraph.Io.Captures.LoneRadio"] = "radio",
        ["Wavegraph.Io.Captures.SharedCapture"] = "sharedCapture",
        ["Wavegraph.Simulation.Scenes.ObstacleOutlines"] = "obstacles",
    };

    /// <summary>The block that starts a stream.</summary>
    public static WireBlock Encode(StreamHeader header) =>
        new(JsonNode.Parse($$"""{"version":{{Version}},{{header.ToJson()[1..]}}""")!.AsObject());

    /// <param name="message">The message.</param>
    /// <param name="time">Its time.</param>
    /// <param name="stream">The header of its stream, which names its type.</param>
    public static WireBlock Encode(IMessage message, double time, StreamHeader stream)
    {
        var arrays = (message as IStorable)?.ToArrays()
            ?? throw new InputException(
                $"The port type '{stream.PortType}' cannot be saved or sent. Its author can add that with IStorable<T>. "
                    + "Take a wire before or after it."
            );
        foreach (var name in arrays.Keys)
        {
            if (name is Time or "" || name.AsSpan().ContainsAny('.', '/'))
                throw new InvalidOperationException(
                    $"The port type '{stream.PortType}' has an array called '{name}'. Use a plain name other than '{Time}'."
                );
        }

        return new(new() { [Time] = time }, arrays);
    }

    /// <param name="block">What <see cref="Encode(StreamHeader)"/> gave.</param>
    /// <param name="origin">Where it came from, for the message about a newer version.</param>
    public static StreamHeader DecodeHeader(WireBlock block, string origin) =>
        Checked(() =>
            (block.Head["version"] ?? throw new InvalidDataException("its header has no version")).GetValue<int>() <= Version
                ? StreamHeader.FromJson(Migrated(block.Head).ToJsonString())
                : throw new InputException($"{origin} was saved by a newer Wavegraph. Update this one.")
        );

    /// <param name="block">A message's block.</param>
    /// <param name="decoder">What <see cref="NodeContext.Decoder"/> gave for the stream's port type.</param>
    public static Timed<IMessage> Decode(WireBlock block, Func<IReadOnlyDictionary<string, NdArray>, IMessage> decoder) =>
        Checked(() =>
            block.Head[Time]?.GetValue<double>() is { } time && double.IsFinite(time)
                ? new Timed<IMessage>(time, decoder(block.Arrays))
                : throw new InvalidDataException("it has no time")
        );

    /// <summary>Turns whatever a parser or a port type throws at wrong content into an <see cref="InvalidDataException"/>.</summary>
    public static T Checked<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error)
            when (error
                    is JsonException
                        or KeyNotFoundException
                        or ArgumentException
                        or IndexOutOfRangeException
                        or InvalidOperationException
                        or FormatException
                        or OverflowException
            )
        {
            throw new InvalidDataException(error.Message.TrimEnd('.'), error);
        }
    }

    private static JsonObject Migrated(JsonObject stored)
    {
        var head = stored.DeepClone().AsObject();
        foreach (var (former, name) in PartsOfVersion1)
        {
            if (head["parts"] is JsonObject parts && parts.TryGetPropertyValue(former, out var part) && parts.Remove(former))
                parts[name] = part;
        }

        return head;
    }
}
