namespace Wavegraph.Formats;

/// <summary>The nested keys of records, each as a column with a heading such as <c>header.stamp.secs</c>.</summary>
internal sealed class Keys
{
    private const int SurveyedRecords = 1000,
        MostColumns = 1 << 14;

    private readonly Dictionary<string, Keys>.AlternateLookup<ReadOnlySpan<char>> inner = new Dictionary<string, Keys>().GetAlternateLookup<
        ReadOnlySpan<char>
    >();
    private readonly List<string> headings;
    private readonly Keys root;
    private readonly string path;
    private int column = -1,
        known;
    private string[] cells = [];
    private bool isFixed;

    private Keys(Keys? parent, string name) =>
        (root, headings, path) = parent is null
            ? (this, [], "")
            : (parent.root, parent.headings, parent.path == "" ? name : $"{parent.path}.{name}");

    /// <summary>The key of this name within this one. Null for one that only late records have.</summary>
    public Keys? this[ReadOnlySpan<char> name] =>
        inner.TryGetValue(name, out var key) ? key
        : root.isFixed || ++root.known > MostColumns ? null
        : inner[name] = new(this, name.ToString());

    /// <summary>A row of the headings that the first records have, and then a row for each record.</summary>
    /// <param name="records">Starts a pass that sets each record's values under the root that it is given.</param>
    public static IEnumerable<Row> Table(Func<Keys, IEnumerable<(int Line, bool IsWhole)>> records)
    {
        var root = new Keys(null, "");
        _ = records(root).Take(SurveyedRecords).Count();
        (root.isFixed, root.cells) = (true, new string[root.headings.Count]);
        yield return new(0, [.. root.headings]);
        foreach (var (line, isWhole) in records(root))
        {
            yield return new(line, isWhole ? root.cells : null);
            Array.Clear(root.cells);
        }
    }

    public void Set(string value)
    {
        if (column < 0 && !root.isFixed)
        {
            column = headings.Count;
            headings.Add(path);
        }

        if (root.isFixed && column >= 0)
            root.cells[column] = value;
    }
}
