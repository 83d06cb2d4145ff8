namespace Wavegraph.Runtime.Execution;

/// <summary>What the sources behind a wire are doing. Of several, the greatest counts.</summary>
internal enum Liveness
{
    /// <summary>They are files, or have ended.</summary>
    None,

    /// <summary>They are live, and have fallen silent.</summary>
    Dead,
    Alive,
}

/// <summary>What one wire carries in one tick.</summary>
/// <param name="Messages">Null where there are none.</param>
/// <param name="IsLast">Whether the stream ends here.</param>
/// <param name="Horizon">No later batch has a message before this time.</param>
/// <param name="Liveness">That of its sources.</param>
internal readonly record struct Batch(List<Timed<IMessage>>? Messages, bool IsLast, double? Horizon, Liveness Liveness)
{
    /// <summary>An estimate, from the size of the last message.</summary>
    public static long BytesOf(List<Timed<IMessage>>? messages) => messages is [.., var last] ? messages.Count * last.Value.Bytes : 0;
}

/// <summary>
/// One round of batches, one for each wire. The sources start it, and it passes through every node exactly once, so a join
/// always takes the same round from all its inputs.
/// </summary>
internal sealed class Tick(int[] readersOfWire, int nodes)
{
    private readonly Batch[] batches = new Batch[readersOfWire.Length];
    private readonly int[] readersLeft = [.. readersOfWire];
    private int nodesLeft = nodes;
    private long bytes;

    public int SourceMessages { get; set; }

    /// <summary>About how many bytes all its batches held.</summary>
    public long Bytes => Interlocked.Read(ref bytes);

    public void Put(int wire, Batch batch)
    {
        batches[wire] = batch;
        Interlocked.Add(ref bytes, Batch.BytesOf(batch.Messages));
    }

    public Batch Peek(int wire) => batches[wire];

    /// <summary>Gives a reader its batch, and lets go of it after the last reader so that the messages die young.</summary>
    public Batch Take(int wire)
    {
        var batch = batches[wire];
        if (Interlocked.Decrement(ref readersLeft[wire]) == 0)
            batches[wire] = default;
        return batch;
    }

    /// <summary>Counts one node as done, and says whether it was the last.</summary>
    public bool Leave() => Interlocked.Decrement(ref nodesLeft) == 0;
}
