namespace Wavegraph.Formats;

/// <summary>
/// A log's text with each line's quotes closed, so that a line which was cut does not swallow those after it. NumPy wraps an array
/// over lines that start with a space, and these stay together.
/// </summary>
internal sealed class ClosedQuotes(TextReader text) : TextReader
{
    private ReadOnlyMemory<char> line,
        ending;
    private bool isOpen;

    public override int Read(Span<char> buffer)
    {
        var filled = 0;
        while (filled < buffer.Length && (!ending.IsEmpty || NextLine()))
        {
            ref var rest = ref line.IsEmpty ? ref ending : ref line;
            var count = Math.Min(rest.Length, buffer.Length - filled);
            rest.Span[..count].CopyTo(buffer[filled..]);
            rest = rest[count..];
            filled += count;
        }

        return filled;
    }

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    protected override void Dispose(bool disposing)
    {
        text.Dispose();
        base.Dispose(disposing);
    }

    private bool NextLine()
    {
        if (text.ReadLine() is not { } next)
            return false;
        var isUnclosed = isOpen != (next.AsSpan().Count('"') % 2 == 1);
        isOpen = isUnclosed && text.Peek() == ' ';
        line = next.AsMemory();
        ending = (isUnclosed && !isOpen ? "\"\n" : "\n").AsMemory();
        return true;
    }
}
