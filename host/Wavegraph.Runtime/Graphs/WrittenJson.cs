using System.Text;
using Newtonsoft.Json;
using Newtonsoft.Json.Linq;

namespace Wavegraph.Runtime.Graphs;

/// <summary>JSON as a person writes it, with comments and trailing commas, and the line of each part.</summary>
internal static class WrittenJson
{
    public const int MostBytes = 16 << 20;

    /// <summary>The text of a graph or a sweep, which may come through a pipe.</summary>
    public static string ReadText(string path)
    {
        using var file = new StreamReader(path);
        var (text, piece) = (new StringBuilder(), new char[4096]);
        while (text.Length <= MostBytes && file.Read(piece) is > 0 and var count)
            text.Append(piece, 0, count);
        return text.Length <= MostBytes
            ? text.ToString()
            : throw new InputException($"{path} is larger than {MostBytes >> 20} MB, so it is no graph or sweep. Check the path.");
    }

    /// <summary>The content, or null after adding a problem that calls it <paramref name="whose"/> JSON.</summary>
    public static JToken? Parse(string text, string path, string whose, Problems problems)
    {
        try
        {
            using var reader = new WrittenJsonReader(text);
            var root = JToken.Load(reader, new JsonLoadSettings { DuplicatePropertyNameHandling = DuplicatePropertyNameHandling.Error });
            while (reader.Read())
            {
                // Only comments may follow, and the reader throws at anything else.
            }

            return root;
        }
        catch (JsonReaderException error)
        {
            var cause = string.IsNullOrWhiteSpace(text) ? "the file is empty" : error.Message.Split(" Path '")[0].TrimEnd('.');
            problems.Add(
                new(path, error.LineNumber),
                null,
                $"This is not {whose} JSON: {cause}. Check the commas, quotes, brackets and names here."
            );
            return null;
        }
    }

    public static Location Where(JToken token, string path) => new(path, ((IJsonLineInfo)token).LineNumber);
}
