namespace Wavegraph.Arrays.Storage;

/// <summary>
/// Bytes that can only be unpacked from their start. While they are read in order nothing is kept. At the first leap they are
/// unpacked once, into the file's spool.
/// </summary>
/// <param name="open">Starts unpacking.</param>
/// <param name="mostLength">A length that they cannot exceed.</param>
/// <param name="spool">Where they go.</param>
internal sealed class PackedBytes(Func<Stream> open, long mostLength, Spool spool) : Bytes
{
    /// <summary>Deflate spends at least two bits on 258 bytes.</summary>
    public const int BestDeflateRatio = 1032;

    // Enough for a listing and a few passes, and so few that time stays linear.
    private const int MostStarts = 8,
        LongestStep = 64 << 10;

    private Stream? unpacking;
    private Bytes? kept;
    private long reached;
    private int starts;

    public override long Length => Kept.Length;

    public override long MostLength => kept?.Length ?? mostLength;

    private Bytes Kept
    {
        get
        {
            if (kept is not null)
                return kept;
            Rest();
            using var all = open();
            return kept = spool.Keep(all);
        }
    }

    public override int ReadAt(long at, Span<byte> into)
    {
        if (at < reached)
            Rest();
        if (kept is not null || at - reached > LongestStep || (unpacking is null && ++starts > MostStarts))
            return Kept.ReadAt(at, into);
        if (unpacking is null)
        {
            spool.Admit(this);
            unpacking = open();
        }

        Span<byte> skipped = stackalloc byte[at > reached ? 4096 : 0];
        for (int step; reached < at; reached += step)
        {
            if ((step = unpacking.Read(skipped[..(int)Math.Min(skipped.Length, at - reached)])) == 0)
                return 0;
        }

        var count = unpacking.Read(into);
        reached += count;
        return count;
    }

    /// <summary>Gives up what unpacking holds. The next read starts again.</summary>
    public void Rest()
    {
        unpacking?.Dispose();
        (unpacking, reached) = (null, 0);
    }
}
