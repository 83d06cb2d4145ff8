using Newtonsoft.Json;

namespace Wavegraph.Runtime.Graphs;

/// <summary>
/// Reads values as they were typed. Newtonsoft would take text for a date, and 0043 for an octal 35. Here that is text, which
/// counts as 43 wherever a number is wanted.
/// </summary>
internal sealed class WrittenJsonReader : JsonTextReader
{
    private readonly string text;
    private string[]? lines;

    public WrittenJsonReader(string text)
        : base(new StringReader(text)) => (this.text, DateParseHandling) = (text, DateParseHandling.None);

    public override bool Read()
    {
        var hasRead = base.Read();
        if (TokenType != JsonToken.Integer)
            return hasRead;
        var upToHere = (lines ??= text.Split(["\r\n", "\r", "\n"], StringSplitOptions.None))[LineNumber - 1].AsSpan(0, LinePosition);
        var digits = upToHere[(upToHere.LastIndexOfAnyExceptInRange('0', '9') + 1)..];
        if (digits is ['0', _, ..] && upToHere[..^digits.Length] is not [.., '-' or (>= 'a' and <= 'z') or (>= 'A' and <= 'Z')])
            SetToken(JsonToken.String, digits.ToString(), updateIndex: false);
        return hasRead;
    }
}
