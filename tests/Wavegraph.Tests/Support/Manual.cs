using System.Text.RegularExpressions;

namespace Wavegraph.Tests.Support;

/// <summary>The code in the docs.</summary>
public static partial class Manual
{
    /// <summary>A page's fenced blocks, up to a heading. One that opens with a file's name in a comment is that file.</summary>
    public static List<(string Language, string? File, string Text)> Blocks(string page, string? until = null)
    {
        var text = File.ReadAllText(Repository.PathOf(page));
        return
        [
            .. Fence()
                .Matches(until is null ? text : text[..text.IndexOf(until, StringComparison.Ordinal)])
                .Select(block => block.Groups)
                .Select(parts => (parts["language"].Value, parts["file"].Success ? parts["file"].Value : null, parts["text"].Value)),
        ];
    }

    [GeneratedRegex(@"(?ms)^```(?<language>\w+)\n(?<text>((//|#) (?<file>[\w/-]+\.\w+)\n)?.*?)^```")]
    private static partial Regex Fence();
}
