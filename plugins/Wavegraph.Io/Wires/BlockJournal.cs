using System.Reflection;
using Wavegraph.Formats;

namespace Wavegraph.Io.Wires;

/// <summary>Writes a stream as blocks, each at once, so that a killed run loses at most the block in hand.</summary>
internal sealed class BlockJournal(string name, StreamHeader header, NodeContext context) : IDisposable
{
    private Log? file;
    private long count;

    /// <summary>The same feed, with each message written as the graph takes it.</summary>
    public static Feed<T> Tap<T>(Feed<T> feed, string name, NodeContext context)
        where T : class, IMessage
    {
        IEnumerable<Timed<T>> Written()
        {
            var portType = typeof(T).GetCustomAttribute<PortTypeAttribute>()!.Name;
            using var journal = new BlockJournal(name, feed.Header with { PortType = portType }, context);
            foreach (var message in feed.Messages)
            {
                if (!message.IsIdle)
                    journal.Write(message.Value, message.Time);
                yield return message;
            }
        }

        return feed with
        {
            Messages = Written(),
        };
    }

    public void Write(IMessage message, double time)
    {
        var block = WireCodec.Encode(message, time, header).ToBytes();

        // Created late, so that a run that cannot start leaves nothing behind.
        if (file is null)
        {
            file = context.CreateLog(name, WireCodec.Encode(header).ToBytes(), isResult: false);
            name = file.Name;
            context.Announce($"Recording to {name}.");
        }

        file.Append(block);
        count++;
    }

    public void Dispose()
    {
        file?.Dispose();
        context.Note(file is null ? $"Nothing came to record in {name}." : $"Recorded {Words.Count(count, "message")} in {name}.");
    }
}
