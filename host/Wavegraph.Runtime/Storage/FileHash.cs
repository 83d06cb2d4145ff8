using System.IO.Hashing;
using Newtonsoft.Json.Linq;

namespace Wavegraph.Runtime.Storage;

/// <summary>A file's size and its XxHash128, in hexadecimal.</summary>
internal sealed record FileHash(string Path, long Bytes, string Hash)
{
    public static FileHash Of(string path)
    {
        using var file = File.OpenRead(path);
        var hash = new XxHash128();
        hash.Append(file);
        return new(path, file.Length, Text(hash));
    }

    public static string Text(XxHash128 hash) => Convert.ToHexStringLower(hash.GetCurrentHash());

    public JObject ToJson() =>
        new()
        {
            ["path"] = Path,
            ["bytes"] = Bytes,
            ["xxh128"] = Hash,
        };
}
