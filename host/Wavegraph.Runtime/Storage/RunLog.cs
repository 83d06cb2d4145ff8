using System.Diagnostics;

namespace Wavegraph.Runtime.Storage;

/// <summary>Writes records to a staged result, and to lasting files that a power cut takes only seconds from.</summary>
internal sealed class RunLog : Log
{
    private static readonly TimeSpan MostUnsaved = TimeSpan.FromSeconds(2);

    private readonly byte[] head;
    private readonly Stream? staged;
    private readonly Func<FileStream>? next;
    private readonly long pieceBytes;
    private readonly Stopwatch unsaved = new();
    private FileStream? piece;

    /// <param name="name">What messages call it.</param>
    /// <param name="head">Starts each file.</param>
    /// <param name="staged">The result, if it is one.</param>
    /// <param name="next">Opens a lasting file, if there are any.</param>
    /// <param name="pieceBytes">The size beyond which the next is opened.</param>
    public RunLog(string name, byte[] head, Stream? staged, Func<FileStream>? next, long pieceBytes = long.MaxValue)
    {
        (Name, this.head, this.staged, this.next, this.pieceBytes) = (name, head, staged, next, pieceBytes);
        staged?.Write(head);
    }

    public override string Name { get; }

    public override void Append(ReadOnlySpan<byte> records)
    {
        staged?.Write(records);
        if (next is not null && !records.IsEmpty)
        {
            if (piece is null || records.Length > pieceBytes - piece.Position)
            {
                Close();
                (piece = next()).Write(head);
            }

            piece.Write(records);
            unsaved.Start();
        }

        if (unsaved.Elapsed > MostUnsaved)
        {
            piece!.Flush(flushToDisk: true);
            unsaved.Reset();
        }
    }

    public override void Dispose()
    {
        Close();
        staged?.Dispose();
    }

    private void Close()
    {
        piece?.Dispose();
        piece = null;
    }
}
