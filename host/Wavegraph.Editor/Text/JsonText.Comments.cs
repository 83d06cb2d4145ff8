namespace Wavegraph.Editor.Text;

/// <summary>The comments that are about a member: on the lines above it, and after it on its last line.</summary>
internal sealed record Comments(IReadOnlyList<string> Above, string After);

internal sealed partial class JsonText
{
    public Comments CommentsOn(params string[] path)
    {
        var (above, after) = CommentRanges(path);
        return new(
            Text[above].Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries),
            Text[after].Trim()
        );
    }

    /// <summary>Gives comments to a member that has none.</summary>
    public void Annotate(string[] path, Comments comments)
    {
        var member = Find(path[..^1])![path[^1]]!;
        var (indent, end, above) = (IndentAt(member.Start), LineEnd(member.Value.End), comments.Above.ToList());
        if (comments.After.Length > 0 && StartsLine(member.Start) && Text[member.Value.End..end].Trim() is "" or ",")
            Splice(end, end, $" {comments.After}");
        else if (comments.After.Length > 0)
            above.Add(comments.After);
        if (above.Count > 0)
            Splice(
                member.Start,
                member.Start,
                string.Join(NewLine + indent, [.. StartsLine(member.Start) ? [] : new[] { "" }, .. above, ""])
            );
    }

    /// <summary>Removes a member with its comments, which would else seem to be about the next.</summary>
    public void RemoveWithComments(params string[] path)
    {
        var (above, after) = CommentRanges(path);
        foreach (var range in new[] { after, above }.Where(range => !Text.AsSpan(range).IsWhiteSpace()))
            Splice(range.Start.Value, range.End.Value, "");
        Remove(path);
    }

    private bool StartsLine(int at) => Text.AsSpan(LineStart(at)..at).IsWhiteSpace();

    private (Range Above, Range After) CommentRanges(string[] path)
    {
        if (Find(path[..^1]) is not { } parent || parent[path[^1]] is not { } member || !StartsLine(member.Start))
            return default;
        var index = parent.Members.IndexOf(member);
        var (first, last) = (
            PastComments(index > 0 ? parent.Members[index - 1].Value.End : parent.Start + 1),
            PastComments(member.Value.End)
        );
        var lineAbove = Math.Max(first, LineStart(member.Start) - NewLine.Length);
        var afterComma = member.Value.End + (Text[member.Value.End] == ',' ? 1 : 0);
        bool OnlyComments(int from, int to) => JsonSpan.SkipTrivia(Text, from) >= to;
        return (
            OnlyComments(first, lineAbove) ? first..lineAbove : default,
            last == LineEnd(last) && OnlyComments(afterComma, last) ? afterComma..last : default
        );
    }

    /// <summary>The end of this line, or the first thing on it that is no comma and no comment.</summary>
    private int PastComments(int at)
    {
        while (true)
        {
            var rest = Text.AsSpan(at);
            if (rest.StartsWith("//"))
                return LineEnd(at);
            if (rest.StartsWith("/*"))
                at += rest[2..].IndexOf("*/") + 4;
            else if (rest is [' ' or '\t' or ',', ..])
                at++;
            else
                return at;
        }
    }
}
