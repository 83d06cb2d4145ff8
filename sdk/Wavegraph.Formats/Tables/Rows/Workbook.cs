using System.Globalization;
using System.Text;
using ExcelDataReader;

namespace Wavegraph.Formats;

/// <summary>The first sheet of an Excel workbook that has rows of numbers.</summary>
internal static class Workbook
{
    private const int SurveyedRows = 60;

    public static bool StartsAt(ReadOnlySpan<byte> head) =>
        head is [0xD0, 0xCF, 0x11, 0xE0, ..] || (head is [(byte)'P', (byte)'K', 3, 4, ..] && head.IndexOf("xl/"u8) >= 0);

    public static IEnumerable<Row> Of(ReadRequest request)
    {
        // The library asks for Windows' code pages, which .NET has only on request.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        using var file = request.Context.OpenFile(request.Path);
        using var book = Guarded(request.Path, () => ExcelReaderFactory.CreateReader(file));
        string[]? NextRow() =>
            book.Read() ? [.. Enumerable.Range(0, book.FieldCount).Select(column => TextOf(book.GetValue(column)))] : null;
        IEnumerable<string[]> Rest()
        {
            while (Guarded(request.Path, NextRow) is { } cells)
                yield return cells;
        }

        // A sheet of notes may come first.
        var first = Rest().Take(SurveyedRows).ToList();
        while (first.Count(cells => Array.Exists(cells, cell => TableLayout.IsValue(cell))) < 2 && Guarded(request.Path, book.NextResult))
            first = [.. Rest().Take(SurveyedRows)];
        foreach (var (index, cells) in first.Concat(first.Count < SurveyedRows ? [] : Rest()).Index())
            yield return new(index + 1, cells);
    }

    private static string TextOf(object? value) =>
        value switch
        {
            DateTime date => date.ToString("O", CultureInfo.InvariantCulture),
            TimeSpan span => span.TotalSeconds.ToString(CultureInfo.InvariantCulture),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        };

    // The library throws every kind of exception at a damaged file.
    private static T Guarded<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not InputException)
        {
            throw new InputException(
                $"{path} cannot be read as a workbook ({error.Message.TrimEnd('.')}). Save it again, or as CSV.",
                error
            );
        }
    }
}
