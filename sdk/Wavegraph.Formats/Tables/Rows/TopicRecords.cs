using System.Text.RegularExpressions;

namespace Wavegraph.Formats;

/// <summary>Messages as <c>rostopic echo</c> and <c>ros2 topic echo</c> print them: indented keys, and a line of dashes after each.</summary>
internal static partial class TopicRecords
{
    private const int Deepest = 32;

    public static bool AreIn(string head) => KeyBeforeDashes().IsMatch(head);

    public static IEnumerable<Row> Of(CaptureFile file) => Keys.Table(root => Pass(file, root));

    private static IEnumerable<(int Line, bool IsWhole)> Pass(CaptureFile file, Keys root)
    {
        using var text = new StreamReader(file.Open(), bufferSize: 1 << 16);
        var (parents, number, isStarted) = (new List<(int Indent, Keys? Key)>(), 0, false);
        while (text.ReadLine() is { } line)
        {
            number++;
            if (line.AsSpan().TrimEnd() is not "---")
            {
                isStarted |= Take(line, parents, root);
            }
            else if (isStarted)
            {
                yield return (number, true);
                isStarted = false;
            }
        }

        // The last message has its dashes unless the logger was stopped in it.
        if (isStarted)
            yield return (number, false);
    }

    private static bool Take(ReadOnlySpan<char> line, List<(int Indent, Keys? Key)> parents, Keys root)
    {
        var (indent, colon) = (line.IndexOfAnyExcept(' ', '-'), line.IndexOf(':'));
        if (colon <= indent || indent < 0 || line[indent] == '#')
            return false;
        while (parents.Count > 0 && parents[^1].Indent >= indent)
            parents.RemoveAt(parents.Count - 1);
        var key = (parents.Count == 0 ? root : parents[^1].Key)?[line[indent..colon]];
        if (line[(colon + 1)..].Trim() is { IsEmpty: false } value)
            key?.Set(value.Trim("\"'").ToString());
        else if (parents.Count < Deepest)
            parents.Add((indent, key));
        return true;
    }

    [GeneratedRegex(@"[\r\n][ -]*\w+: [^\r\n]*[\r\n]+--- *[\r\n]+\w+:")]
    private static partial Regex KeyBeforeDashes();
}
