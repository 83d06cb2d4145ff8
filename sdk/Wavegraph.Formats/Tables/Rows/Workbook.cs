using System.Globalization;
using System.Text;
using ExcelDataReader;

namespace Wavegraph.Formats;

/// <summary>The first sheet of an Excel workbook that has anything on it.</summary>
internal static class Workbook
{
    public static bool StartsAt(ReadOnlySpan<byte> head) =>
        head is [0xD0, 0xCF, 0x11, 0xE0, ..] || (head is [(byte)'P', (byte)'K', 3, 4, ..] && head.IndexOf("xl/"u8) >= 0);

    public static IEnumerable<Row> Of(ReadRequest request)
    {
        // The library asks for Windows' code pages, which .NET has only on request.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        using var file = request.Context.OpenFile(request.Path);
        using var book = Guarded(request.Path, () => ExcelReaderFactory.CreateReader(file));
        var line = 0;
        string[]? NextRow() =>
            book.Read() ? [.. Enumerable.Range(0, book.FieldCount).Select(column => TextOf(book.GetValue(column)))] : null;
        do
        {
            while (Guarded(request.Path, NextRow) is { } cells)
                yield return new(++line, cells);
        } while (line == 0 && Guarded(request.Path, book.NextResult));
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
