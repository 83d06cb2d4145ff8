using System.Globalization;
using System.Text.RegularExpressions;

namespace Wavegraph.Runtime.Storage;

/// <summary>The pieces of the logs of this run and of earlier ones. The oldest are deleted to keep to the user's budget.</summary>
internal sealed partial class History(string outputFolder, long budget)
{
    public const string FolderName = "history";

    private readonly string started = DateTime.UtcNow.ToString("yyyyMMdd'T'HHmmss'Z'", CultureInfo.InvariantCulture);
    private readonly Dictionary<string, (string Path, int Number)> open = [];

    public long PieceBytes => budget / 20;

    /// <summary>The bytes of a size such as 500MB or 2 GB.</summary>
    public static long BytesOf(string size) =>
        Size().Match(size.Trim()) is { Success: true, Groups: [_, var number, var unit] }
        && double.Parse(number.Value, CultureInfo.InvariantCulture)
            * Math.Pow(1000, 2 + "MGT".IndexOf(unit.Value, StringComparison.OrdinalIgnoreCase))
            is >= 1e6
                and < 1e18
                and var bytes
            ? (long)bytes
            : throw new InputException($"'{size}' is no disk budget. Give 1 MB or more with its unit, as in 500MB or 2GB.");

    /// <summary>Makes room for the next piece of a log, and opens it. Its name has the run's start, which its times count from.</summary>
    public FileStream Next(string name)
    {
        lock (open)
        {
            var folder = Directory.CreateDirectory(Path.Combine(outputFolder, FolderName));
            string PathOf(int number) =>
                Path.Combine(
                    folder.FullName,
                    $"{Path.ChangeExtension(name, null).Replace('/', '-')}-{started}-{number:00000}{Path.GetExtension(name)}"
                );
            var free = Enumerable
                .InfiniteSequence(open.GetValueOrDefault(name).Number + 1, 1)
                .First(number => !File.Exists(PathOf(number)));
            open[name] = (PathOf(free), free);
            MakeRoom(folder);
            return new(PathOf(free), FileMode.CreateNew, FileAccess.Write, FileShare.Read, 0);
        }
    }

    private void MakeRoom(DirectoryInfo folder)
    {
        var left = budget - open.Count * PieceBytes;
        var closed = folder.GetFiles().Where(file => Piece().IsMatch(file.Name) && open.Values.All(piece => piece.Path != file.FullName));
        foreach (
            var file in closed.OrderByDescending(file => file.LastWriteTimeUtc).ThenByDescending(file => file.Name, StringComparer.Ordinal)
        )
        {
            if ((left -= file.Length) < 0)
                Staging.Tidy(file.Delete);
        }
    }

    [GeneratedRegex(@"\A([0-9]+(?:\.[0-9]+)?) ?([MGT])B?\z", RegexOptions.IgnoreCase)]
    private static partial Regex Size();

    [GeneratedRegex(@"-[0-9]{8}T[0-9]{6}Z-[0-9]{5,}(\.\w+)?\z")]
    private static partial Regex Piece();
}
