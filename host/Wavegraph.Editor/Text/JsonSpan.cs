using Newtonsoft.Json;
using Wavegraph.Runtime.Graphs;

namespace Wavegraph.Editor.Text;

/// <summary>A member of an object, or an item of an array, whose name is then its index.</summary>
internal sealed record JsonMember(string Name, int Start, int NameEnd, JsonSpan Value);

/// <summary>Where a JSON value stands in its text, from the parser's own positions.</summary>
internal sealed record JsonSpan(int Start, int End, JsonToken Kind, List<JsonMember> Members)
{
    /// <summary>In any letter case, as the graph is read.</summary>
    public JsonMember? this[string name] => Members.Find(member => Spelling.Same(member.Name, name));

    public static JsonSpan Parse(string text)
    {
        using var reader = new JsonTextReader(new StringReader(text)) { DateParseHandling = DateParseHandling.None };
        var scanner = new Scanner(text, reader);
        scanner.Advance();
        return scanner.Value();
    }

    /// <summary>The first place from here on that is neither white space, nor a comment, nor one of these marks.</summary>
    public static int SkipTrivia(string text, int at, string marks = "")
    {
        while (at < text.Length)
        {
            var rest = text.AsSpan(at);
            if (rest.StartsWith("//"))
                at += rest.IndexOfAny('\r', '\n') is >= 0 and var end ? end : rest.Length;
            else if (rest.StartsWith("/*"))
                at += rest[2..].IndexOf("*/") is >= 0 and var close ? close + 4 : rest.Length;
            else if (char.IsWhiteSpace(rest[0]) || marks.Contains(rest[0]))
                at++;
            else
                break;
        }

        return at;
    }

    // The reader tells where each token ends. It starts at the first thing after the token before.
    private sealed class Scanner(string text, JsonTextReader reader)
    {
        private readonly List<int> lineStarts =
        [
            0,
            .. Enumerable
                .Range(1, text.Length)
                .Where(i => text[i - 1] == '\n' || (text[i - 1] == '\r' && (i == text.Length || text[i] != '\n'))),
        ];

        private int start,
            end;

        public void Advance()
        {
            do
            {
                if (!reader.Read())
                    throw new JsonReaderException("The text ends too early.");
            } while (reader.TokenType == JsonToken.Comment);
            (start, end) = (SkipTrivia(text, end, ",:"), lineStarts[reader.LineNumber - 1] + reader.LinePosition);
        }

        public JsonSpan Value()
        {
            var (first, kind, members) = (start, reader.TokenType, new List<JsonMember>());
            if (kind is not (JsonToken.StartObject or JsonToken.StartArray))
                return new(first, end, kind, members);
            for (Advance(); reader.TokenType is not (JsonToken.EndObject or JsonToken.EndArray); Advance())
            {
                var (name, memberStart, nameEnd) = ($"{members.Count}", start, start);
                if (kind == JsonToken.StartObject)
                {
                    (name, nameEnd) = ((string)reader.Value!, start + text.AsSpan(start, end - 1 - start).TrimEnd().Length);
                    Advance();
                }

                members.Add(new(name, memberStart, nameEnd, Value()));
            }

            return new(first, end, kind, members);
        }
    }
}
