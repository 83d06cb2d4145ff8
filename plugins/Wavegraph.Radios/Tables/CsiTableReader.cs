using Wavegraph.Formats;
using Wavegraph.Radios.Logs;

namespace Wavegraph.Radios.Tables;

/// <summary>Reads CSI that someone's own logger, a table library or a spreadsheet saved, one packet a row or a JSON object.</summary>
/// <remarks>Much could be such a table, so it comes after every reader that knows a format of its own.</remarks>
[Extension(typeof(IReader), Order = 9000)]
public sealed class CsiTableReader : CsiTableOptions, IReader
{
    public string Reads => "CSI in tables, workbooks and JSON lines";

    public OpenedInput? TryOpen(ReadRequest request)
    {
        var file = new TableFile(request);
        var found = file.Headers.Select(layout => CsiCells.Find(layout, this, byName: true)).FirstOrDefault(cells => cells is not null)
            ?? (file.Likeliest is { } likeliest ? CsiCells.Find(likeliest, this, byName: false) : null);
        if (found is null && CsiColumn is not null && file.Describe() is { } table)
            throw new InputException(
                $"{request.Path} is {table}. '{CsiColumn}' names no list of numbers there, nor a range of columns: correct {request.Context.Name}.csiColumn."
            );
        if (found is null)
            return null;
        var columns = new PacketColumns(found, this, request.Context);
        return new VendorCapture("csi-table", new(request), this, _ => new CsiTableLog(found, columns, Field == Captures.TrainingField.Ht));
    }
}
