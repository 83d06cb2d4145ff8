using System.Text;

namespace Wavegraph.Io.Vendors;

/// <summary>A file's content, from under any gzip compression. UTF-16 text, as PowerShell saves it, comes as UTF-8.</summary>
internal sealed class CaptureFile
{
    private readonly Encoding? wideText;

    public CaptureFile(ReadRequest request)
    {
        (Request, Head, IsGzipped) = (request, request.Head, request.Head.Span is [0x1F, 0x8B, 8, ..]);
        if (IsGzipped)
            Head = ReadHead();
        wideText = Head.Span switch
        {
            [0xFF, 0xFE, ..] or [>= 10, 0, >= 10, 0, >= 10, 0, >= 10, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, >= 10, 0, >= 10, 0, >= 10, 0, >= 10, ..] => Encoding.BigEndianUnicode,
            _ => null,
        };
    }

    public ReadRequest Request { get; }

    public bool IsGzipped { get; }

    public ReadOnlyMemory<byte> Head { get; }

    public ReadOnlySpan<byte> TextHead => wideText is null ? Head.Span : Encoding.UTF8.GetBytes(wideText.GetString(Head.Span));

    public Stream Open()
    {
        var file = Request.Context.OpenFile(Request.Path);
        return IsGzipped ? new Gunzip(file, Request.Path, Request.Context) : file;
    }

    public Stream AsText(Stream content) => wideText is null ? content : Encoding.CreateTranscodingStream(content, wideText, Encoding.UTF8);

    private ReadOnlyMemory<byte> ReadHead()
    {
        using var content = Open();
        var head = new byte[Readers.HeadBytes];
        return head.AsMemory(0, content.ReadAtLeast(head, head.Length, throwOnEndOfStream: false));
    }
}
