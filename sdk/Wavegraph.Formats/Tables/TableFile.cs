using System.Text.RegularExpressions;

namespace Wavegraph.Formats;

/// <summary>
/// A file that may hold a table: separated text, a workbook, JSON records or a ROS topic's text. Its first rows are looked at, to
/// offer the ways in which it can be read.
/// </summary>
public sealed partial class TableFile
{
    private const int PreviewedRows = 300,
        PreviewedLetters = 256 << 10,
        MostLettersInHeader = 4 << 20;

    // Titles and notes above the header are looked through this far.
    private const int MostRowsAbove = 50;

    // Stands for the separator of cells that are apart already.
    private const char Apart = '\0';

    private readonly CaptureFile file;
    private readonly IEnumerable<Row>? listed;
    private readonly Dictionary<char, List<Row>> previews = [];
    private readonly string head = "";
    private readonly int skipped;

    /// <summary>Looks at the file that a reader is asked about.</summary>
    public TableFile(ReadRequest request)
    {
        file = new(request);
        if (!file.IsGzipped && Workbook.StartsAt(file.Head.Span))
            listed = Workbook.Of(request);
        else if (file.IsText && JsonRecords.AreIn(file.TextHead))
            listed = JsonRecords.Of(file);
        else if (file.IsText && TopicRecords.AreIn(head = ReadHead(0)))
            listed = TopicRecords.Of(file);
        else if (HasSections = SectionTitle().IsMatch(head))
            head = ReadHead(skipped = LinesBeforePositions());
    }

    /// <summary>The file's path.</summary>
    public string Path => file.Request.Path;

    /// <summary>The layout that the rows' shapes suggest, with numbers for headings if it has none. Null if it holds no numbers.</summary>
    public TableLayout? Likeliest
    {
        get
        {
            var found = Separators
                .Select(separator => TableLayout.ByShape(this, separator, Preview(separator)))
                .OfType<TableLayout>()
                .ToList();
            var split = found.FindAll(layout => layout.Columns.Count > 1);
            return split.Find(layout => layout.HasHeader) ?? split.FirstOrDefault() ?? found.FirstOrDefault();
        }
    }

    /// <summary>Each of the first rows that could be a header, with each separator that it could have.</summary>
    public IEnumerable<TableLayout> Headers =>
        from row in Enumerable.Range(0, MostRowsAbove)
        from separator in Separators
        let layout = TableLayout.Headed(this, separator, Preview(separator), row)
        where layout is not null
        select layout;

    internal NodeContext Context => file.Request.Context;

    /// <summary>Whether it is Vicon's: several tables, each under its title and its rate.</summary>
    internal bool HasSections { get; }

    private char[] Separators => listed is null ? ['\t', ';', '|', ',', ' '] : [Apart];

    /// <summary>Opens the file at a path.</summary>
    public static TableFile Of(string path, NodeContext context) => new(Readers.Request(path, null, context));

    /// <summary>The layout whose header has all these columns, or null.</summary>
    public TableLayout? With(params string[] names) =>
        Headers.FirstOrDefault(layout => Array.TrueForAll(names, name => layout.Find(name) is not null));

    /// <summary>What it is seen to be, in words that follow "is", or null if it is no table.</summary>
    public string? Describe() =>
        (Likeliest ?? Headers.FirstOrDefault(layout => layout is { Columns.Count: > 1, Separator: not ' ' }))?.ToString();

    internal Rows Open(char separator, int linesBefore, bool isLog)
    {
        if (listed is not null)
            return new ListedRows(listed.SkipWhile(row => row.Line <= linesBefore));
        var text = OpenText(linesBefore);
        return new TextRows(isLog ? new ClosedQuotes(text) : text, separator, linesBefore, Path);
    }

    private List<Row> Preview(char separator)
    {
        if (previews.TryGetValue(separator, out var known))
            return known;
        using Rows rows = listed is null
            ? new TextRows(new ClosedQuotes(new StringReader(head)), separator, skipped, Path)
            : new ListedRows(listed);
        return previews[separator] = [.. rows.Copies().Take(PreviewedRows)];
    }

    private StreamReader OpenText(int linesBefore)
    {
        var text = new StreamReader(file.Open(), bufferSize: 1 << 16);
        for (var line = 0; line < linesBefore; line++)
            text.ReadLine();
        return text;
    }

    /// <summary>The first whole lines. Wide tables need more letters for their few.</summary>
    private string ReadHead(int linesBefore)
    {
        using var text = OpenText(linesBefore);
        var (letters, block) = ("", new char[PreviewedLetters]);
        while (
            letters.Length < MostLettersInHeader
            && letters.AsSpan().Count('\n') + letters.AsSpan().Count('\r') < MostRowsAbove
            && text.ReadBlock(block) is > 0 and var count
        )
            letters += new string(block, 0, count);
        return text.Peek() < 0 ? letters : letters[..(letters.AsSpan().LastIndexOfAny('\r', '\n') + 1)];
    }

    private int LinesBeforePositions()
    {
        using var text = OpenText(0);
        for (var lines = 0; text.ReadLine() is { } line; lines++)
        {
            if (line.AsSpan().Trim("\",;\t ") is "Trajectories" or "Objects")
                return lines;
        }

        return 0;
    }

    [GeneratedRegex(@"^\W*[A-Z][a-z]+( [A-Z][a-z]+)?\W*[\r\n]\W*\d+[^\w\r\n]*[\r\n]")]
    private static partial Regex SectionTitle();
}
