using Newtonsoft.Json;
using Wavegraph.Report.Drawing;

namespace Wavegraph.Report.Page;

/// <summary>What the page's script needs to move each figure, as the JSON that report.js describes.</summary>
internal sealed class PageData(JsonWriter json)
{
    public static string Of(Drawings drawings)
    {
        using var text = new StringWriter();
        Write(text, drawings);
        return text.ToString();
    }

    public static void Write(TextWriter text, Drawings drawings)
    {
        // With < and > escaped, no text can close the script element that holds the data.
        using var json = new JsonTextWriter(text) { StringEscapeHandling = StringEscapeHandling.EscapeHtml, CloseOutput = false };
        var data = new PageData(json);
        data.List(drawings.Figures, data.Figure);
    }

    private void Figure(Figure figure)
    {
        json.WriteStartObject();
        json.WritePropertyName("marks");
        List(figure.Marks, Marks);
        if (figure.Cursor is { } cursor)
        {
            json.WritePropertyName("cursor");
            List([cursor.Min, cursor.Max], json.WriteValue);
        }

        Timeline("pictures", figure.Pictures, json.WriteValue);
        Timeline("tables", figure.Tables, rows => List(rows, cells => List(cells, json.WriteValue)));
        json.WriteEndObject();
    }

    private void Marks(MovingMarks marks)
    {
        json.WriteStartObject();
        json.WritePropertyName("name");
        json.WriteValue(marks.Name);
        json.WritePropertyName("isReference");
        json.WriteValue(marks.IsReference);
        json.WritePropertyName("colours");
        List(marks.Colours, json.WriteValue);
        Timeline("positions", marks.Positions, pixels => List(pixels, json.WriteValue));
        json.WriteEndObject();
    }

    private void Timeline<T>(string name, Timeline<T>? timeline, Action<T> write)
    {
        if (timeline is null)
            return;
        json.WritePropertyName(name);
        json.WriteStartObject();
        json.WritePropertyName("times");
        List(timeline.Times, json.WriteValue);
        json.WritePropertyName("values");
        List(timeline.Values, write);
        json.WriteEndObject();
    }

    private void List<T>(IReadOnlyList<T> items, Action<T> write)
    {
        json.WriteStartArray();
        foreach (var item in items)
            write(item);
        json.WriteEndArray();
    }
}
