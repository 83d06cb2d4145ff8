using Wavegraph.Flow.Checks;
using Wavegraph.Formats;

namespace Wavegraph.Flow.Converting;

/// <summary>Writes any wire of rows as CSV: detections, tracks, echoes, metrics, or a plugin's own.</summary>
/// <remarks>The columns are t, then 'name' where rows have names, then the port type's. What is unknown is empty.</remarks>
[Node("flow.write-table")]
public sealed class TableWriter : Sink<IMessage>, IDisposable
{
    private StreamWriter? file;
    private bool? hasNames;

    /// <summary>The file's name in the output folder. With none, the node's name and .csv.</summary>
    [Parameter]
    public string? File { get; init; }

    public void Dispose() => file?.Dispose();

    protected override void Validate(StreamHeader declared) => PortTypes.Columns(declared);

    protected override void Open(StreamHeader input)
    {
        Validate(input);
        file = new(Context.CreateFile(File ?? $"{Context.Name.Replace('/', '.')}.csv")) { NewLine = "\n" };
    }

    protected override void Process(IMessage message)
    {
        var table = (ITabular)message;
        for (var index = 0; index < table.Rows; index++)
        {
            hasNames ??= WriteHeader(table.NameOf(index) is not null);
            var cells = table.Row(index).Select(cell => double.IsFinite(cell) ? $"{cell}" : "");
            file!.WriteLine(
                string.Join(',', (hasNames.Value ? cells.Prepend(TableLog.Quoted(table.NameOf(index) ?? "")) : cells).Prepend($"{Time}"))
            );
        }
    }

    protected override void Finish() => hasNames ??= WriteHeader(withNames: false);

    private bool WriteHeader(bool withNames)
    {
        file!.WriteLine($"t,{(withNames ? "name," : "")}{string.Join(',', In.Header.Columns)}");
        return withNames;
    }
}
