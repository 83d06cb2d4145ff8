using System.Text;

namespace Wavegraph.Formats;

/// <summary>A file's content, from under any gzip compression. UTF-16 text, as PowerShell saves it, comes as UTF-8.</summary>
public sealed class CaptureFile
{
    private readonly Encoding? wideText;

    /// <summary>Looks at the start of the file that a reader is asked about.</summary>
    public CaptureFile(ReadRequest request)
    {
        (Request, Head, IsGzipped) = (request, request.Head, request.Head.Span is [0x1F, 0x8B, 8, ..]);
        if (IsGzipped)
            Head = ReadHead();
        using var text = new StreamReader(new MemoryStream(Head[..Math.Min(Head.Length, 4)].ToArray()));
        text.Peek();
        wideText = text.CurrentEncoding is UTF8Encoding ? null : text.CurrentEncoding;
    }

    /// <summary>What the reader was asked.</summary>
    public ReadRequest Request { get; }

    /// <summary>Whether the file is compressed.</summary>
    public bool IsGzipped { get; }

    /// <summary>The first 64 kB of the content.</summary>
    public ReadOnlyMemory<byte> Head { get; }

    /// <summary>The head as UTF-8.</summary>
    public ReadOnlySpan<byte> TextHead => wideText is null ? Head.Span : Encoding.UTF8.GetBytes(wideText.GetString(Head.Span));

    /// <summary>Whether the head is text, but for the few stray bytes that a serial port adds.</summary>
    public bool IsText
    {
        get
        {
            var text = TextHead;
            var controls = 0;
            foreach (var letter in text)
                controls += letter is < 9 or (> 13 and < 26) ? 1 : 0;
            return 30 * controls < text.Length;
        }
    }

    /// <summary>The content, from its start.</summary>
    public Stream Open()
    {
        var file = Request.Context.OpenFile(Request.Path);
        return IsGzipped ? new Gunzip(file, Request.Path, Request.Context) : file;
    }

    /// <summary>What <see cref="Open"/> gave, as UTF-8.</summary>
    public Stream AsText(Stream content) => wideText is null ? content : Encoding.CreateTranscodingStream(content, wideText, Encoding.UTF8);

    private ReadOnlyMemory<byte> ReadHead()
    {
        using var content = Open();
        var head = new byte[Readers.HeadBytes];
        return head.AsMemory(0, content.ReadAtLeast(head, head.Length, throwOnEndOfStream: false));
    }
}
