using System.Text;
using System.Text.Json;

namespace Wavegraph.Formats;

/// <summary>JSON objects one after the other: a line each, in a list, or in a list under a key of the file's one object.</summary>
internal sealed class JsonRecords(Stream utf8, Keys root)
{
    private const int LongestRecord = 16 << 20;

    private readonly ByteWindow window = new(utf8);
    private int line = 1;

    public static bool AreIn(ReadOnlySpan<byte> head) =>
        head.TrimStart("\uFEFF \t\r\n["u8) is [(byte)'{', ..]
        || 2 * (head.Count("}\n"u8) + head.Count("}\r"u8)) > head.Count((byte)'\n') + 1 && head.Count("\"{"u8) + head.Count("}\""u8) == 0;

    public static IEnumerable<Row> Of(CaptureFile file)
    {
        var start = StartIn(file.TextHead);
        IEnumerable<(int, bool)> Pass(Keys root)
        {
            using var content = file.AsText(file.Open());
            var records = new JsonRecords(content, root);
            records.Skip(Math.Min(start, records.window.Peek(start).Length));
            while (records.Next() is { } isWhole)
                yield return (records.line, isWhole);
        }

        return Keys.Table(Pass);
    }

    /// <summary>Where the records start: in the first list of objects, if one object is all that the file holds.</summary>
    private static int StartIn(ReadOnlySpan<byte> head)
    {
        var first = Math.Max(head.IndexOfAny("{["u8), 0);
        var reader = Reader(head[first..]);
        var (list, before) = (0, JsonTokenType.None);
        try
        {
            for (; reader.Read() && reader is not { CurrentDepth: 0, TokenType: JsonTokenType.EndObject }; before = reader.TokenType)
            {
                if (
                    list == 0
                    && before == JsonTokenType.StartArray
                    && reader is { TokenType: JsonTokenType.StartObject, CurrentDepth: <= 2 }
                )
                    list = first + (int)reader.TokenStartIndex;
            }

            return head[first] == '{' && reader.CurrentDepth == 0 && head[(first + (int)reader.BytesConsumed)..].Contains((byte)'{')
                ? 0
                : list;
        }
        catch (JsonException)
        {
            return list;
        }
    }

    private static Utf8JsonReader Reader(ReadOnlySpan<byte> bytes) =>
        new(bytes, isFinalBlock: false, new(new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip }));

    /// <summary>Reads the object that has been started, and says whether its end was in reach.</summary>
    private static bool ReadObject(ref Utf8JsonReader reader, ReadOnlySpan<byte> bytes, Keys? parent)
    {
        Span<char> name = stackalloc char[256];
        while (reader.Read())
        {
            if (reader.TokenType == JsonTokenType.EndObject)
                return true;
            var key = Encoding.UTF8.TryGetChars(reader.ValueSpan, name, out var length) ? parent?[name[..length]] : null;
            if (!reader.Read())
                return false;
            var (start, kind) = ((int)reader.TokenStartIndex, reader.TokenType);
            if (!(kind == JsonTokenType.StartObject ? ReadObject(ref reader, bytes, key) : reader.TrySkip()))
                return false;
            if (kind is not (JsonTokenType.StartObject or JsonTokenType.Null))
                key?.Set(
                    kind == JsonTokenType.String ? reader.GetString()! : Encoding.UTF8.GetString(bytes[start..(int)reader.BytesConsumed])
                );
        }

        return false;
    }

    /// <summary>Whether the next record is whole, or null at the end. After one that is not, reading goes on with the next line.</summary>
    private bool? Next()
    {
        if (!SkipTo("{"u8))
            return null;
        try
        {
            // A record that runs past the bytes in hand is read again with more.
            for (var tried = 0; tried < LongestRecord && window.Peek(2 * tried + 1).Length > tried;)
            {
                var ahead = window.Peek(0);
                tried = ahead.Length;
                var reader = Reader(ahead);
                if (reader.Read() && ReadObject(ref reader, ahead, root))
                {
                    Skip((int)reader.BytesConsumed);
                    return true;
                }
            }
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            // It is counted below.
        }

        SkipTo("\r\n"u8);
        return false;
    }

    private bool SkipTo(ReadOnlySpan<byte> any)
    {
        for (var ahead = window.Peek(1); !ahead.IsEmpty; ahead = window.Peek(1))
        {
            var at = ahead.IndexOfAny(any);
            Skip(at < 0 ? ahead.Length : at);
            if (at >= 0)
                return true;
        }

        return false;
    }

    private void Skip(int count)
    {
        line += window.Peek(0)[..count].Count((byte)'\n');
        window.Skip(count);
    }
}
