using Newtonsoft.Json;
using Newtonsoft.Json.Linq;

namespace Wavegraph.Runtime.Graphs;

/// <summary>JSON as a person writes it, with comments and trailing commas, and the line of each part.</summary>
internal static class WrittenJson
{
    /// <summary>The content, or null after adding a problem that calls it <paramref name="whose"/> JSON.</summary>
    public static JToken? Parse(string text, string path, string whose, Problems problems)
    {
        try
        {
            using var reader = new JsonTextReader(new StringReader(text)) { DateParseHandling = DateParseHandling.None };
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
