using Newtonsoft.Json;
using Newtonsoft.Json.Linq;
using Wavegraph.Runtime.Graphs;

namespace Wavegraph.Editor.Text;

/// <summary>JSON text that is changed by splicing, so that comments, order and spacing elsewhere stay as they were typed.</summary>
internal sealed partial class JsonText(string text)
{
    private JsonSpan? root;

    public string Text { get; private set; } = text;

    private JsonSpan Root => root ??= JsonSpan.Parse(Text);

    private string NewLine => Text.Contains("\r\n", StringComparison.Ordinal) ? "\r\n" : "\n";

    /// <summary>A value on one line, spaced as the shipped graphs are.</summary>
    public static string Format(JToken value) =>
        value switch
        {
            JObject { Count: > 0 } members =>
                $"{{ {string.Join(", ", members.Properties().Select(member => $"{JsonConvert.ToString(member.Name)}: {Format(member.Value)}"))} }}",
            JArray items => $"[{string.Join(", ", items.Select(Format))}]",
            JValue { Value: double number } when double.IsInteger(number) && Math.Abs(number) < 1e15 => $"{(long)number}",
            _ => value.ToString(Formatting.None),
        };

    public static JToken ParseValue(string json)
    {
        using var reader = new WrittenJsonReader(json);
        return JToken.Load(reader, new JsonLoadSettings { CommentHandling = CommentHandling.Ignore });
    }

    public string? Raw(params string[] path) => Find(path) is { } span ? Text[span.Start..span.End] : null;

    public JToken? Get(params string[] path) => Raw(path) is { } raw ? ParseValue(raw) : null;

    /// <summary>The names of an object's members, or the indices of an array's items.</summary>
    public List<string> Keys(params string[] path) => [.. Find(path)?.Members.Select(member => member.Name) ?? []];

    public void Set(string[] path, JToken value)
    {
        if (!JToken.DeepEquals(Get(path), value))
            SetRaw(path, Format(value));
    }

    /// <summary>As <see cref="Set"/>, but a list of the same length is changed item by item, so that its lines and comments stay.</summary>
    public void Update(string[] path, JToken value)
    {
        if (value is JArray items && Find(path) is { Kind: JsonToken.StartArray } list && list.Members.Count == items.Count)
        {
            foreach (var (index, item) in items.Index())
                Update([.. path, $"{index}"], item);
        }
        else if (Get(path) is not { } old || Format(old) != Format(value))
        {
            SetRaw(path, Format(value));
        }
    }

    /// <summary>Replaces or adds a value, and any objects on the way to it.</summary>
    public void SetRaw(string[] path, string json)
    {
        if (Find(path) is { } old)
            Splice(old.Start, old.End, json);
        else if (Find(path[..^1]) is { Kind: JsonToken.StartObject } parent)
            Append(parent, $"{JsonConvert.ToString(path[^1])}: {json}", onItsOwnLine: path.Length == 2 && path[0] is "nodes" or "layout");
        else if (path is ["layout", _])
            Chain(path, json);
        else
            SetRaw(path[..^1], $"{{ {JsonConvert.ToString(path[^1])}: {json} }}");
    }

    /// <summary>Adds an item to a list, which may be missing or be a lone value.</summary>
    public void Add(string[] path, JToken item)
    {
        if (Find(path) is { Kind: JsonToken.StartArray } list)
            Append(list, Format(item), onItsOwnLine: item is JObject);
        else if (Get(path) is { Type: not JTokenType.Null } only)
            Set(path, new JArray(only, item));
        else
        {
            SetRaw(path, "[]");
            Add(path, item);
        }
    }

    /// <summary>Puts an item at the index that ends the path, or last where the list is shorter.</summary>
    public void Insert(string[] path, JToken item)
    {
        if (Find(path) is { } next)
            Splice(next.Start, next.Start, $"{Format(item)}, ");
        else
            Add(path[..^1], item);
    }

    public void RenameKey(string[] path, string name)
    {
        if (Find(path[..^1])?[path[^1]] is { } member)
            Splice(member.Start, member.NameEnd, JsonConvert.ToString(name));
    }

    /// <summary>Removes a member or an item, with its comma, and with its line if that leaves the line empty.</summary>
    public void Remove(params string[] path)
    {
        if (Find(path[..^1]) is not { } parent || parent[path[^1]] is not { } member)
            return;
        var (index, next) = (parent.Members.IndexOf(member), JsonSpan.SkipTrivia(Text, member.Value.End));
        var earlierComma = Text[next] != ',' && index > 0 ? JsonSpan.SkipTrivia(Text, parent.Members[index - 1].Value.End) : -1;
        if (Text[next] == ',')
            Splice(next, next + 1, "");

        var (start, end) = (member.Start, member.Value.End);
        var (lineStart, lineEnd) = (LineStart(start), LineEnd(end));
        if (Text.AsSpan(lineStart..start).IsWhiteSpace() && Text.AsSpan(end..lineEnd).IsWhiteSpace() && lineStart > 0)
            (start, end) = (lineStart - (Text.AsSpan(..lineStart).EndsWith("\r\n") ? 2 : 1), lineEnd);
        else if (Text[start - 1] == ' ' && !Text.AsSpan(lineStart..start).IsWhiteSpace())
            start--;
        else if (Text[end] == ' ')
            end++;
        Splice(start, end, "");
        if (earlierComma >= 0)
            Splice(earlierComma, earlierComma + 1, "");
    }

    /// <summary>Removes a member, and its parent too if that is then empty and holds no comment.</summary>
    public void Prune(params string[] path)
    {
        if (Find(path) is null)
            return;
        Remove(path);
        if (Raw(path[..^1])![1..^1].AsSpan().IsWhiteSpace())
            Remove(path[..^1]);
    }

    private void Chain(string[] path, string json)
    {
        SetRaw(path[..^1], "{}");
        SetRaw(path, json);
    }

    private JsonSpan? Find(string[] path) => path.Aggregate((JsonSpan?)Root, (span, name) => span?[name]?.Value);

    private void Append(JsonSpan parent, string member, bool onItsOwnLine)
    {
        var close = parent.End - 1;
        if (parent.Members is not [.., var last])
        {
            var indent = IndentAt(parent.Start);
            var pad = parent.Kind == JsonToken.StartObject ? " " : "";
            var isBlank = Text.AsSpan((parent.Start + 1)..close).IsWhiteSpace();
            Splice(
                isBlank ? parent.Start + 1 : close,
                close,
                onItsOwnLine ? $"{NewLine}{indent}  {member}{NewLine}{indent}" : pad + member + pad
            );
            return;
        }

        var after = JsonSpan.SkipTrivia(Text, last.Value.End);
        var hasComma = Text[after] == ',';
        if (!StartsLine(last.Start))
        {
            Splice(last.Value.End, last.Value.End, $", {member}");
            return;
        }

        // It goes after whatever follows the last member, so that a comment there stays with the member that it is about.
        var at = Text.AsSpan(..close).TrimEnd().Length;
        Splice(at, at, $"{NewLine}{IndentAt(last.Start)}{member}{(hasComma ? "," : "")}");
        if (!hasComma)
            Splice(last.Value.End, last.Value.End, ",");
    }

    private int LineStart(int at) => Text.AsSpan(..at).LastIndexOfAny('\r', '\n') + 1;

    private int LineEnd(int at) => Text.AsSpan(at).IndexOfAny('\r', '\n') is >= 0 and var found ? at + found : Text.Length;

    private string IndentAt(int at) => new([.. Text[LineStart(at)..at].TakeWhile(char.IsWhiteSpace)]);

    private void Splice(int start, int end, string replacement) =>
        (Text, root) = (string.Concat(Text.AsSpan(0, start), replacement, Text.AsSpan(end)), null);
}
