using System.Globalization;
using nietras.SeparatedValues;
using Wavegraph.Formats;

namespace Wavegraph.Arrays.Tables;

internal static class CsvTable
{
    /// <summary>Whether a file is a table that this wrote.</summary>
    public static bool StartsAt(ReadOnlySpan<byte> head) => head.StartsWith("file,t,wallTime,"u8);

    public static void Write(Stream file, PacketRows rows)
    {
        using var table = Sep.New(',').Writer(options => options with { Escape = true, WriteHeader = false }).To(file, leaveOpen: true);
        using (var header = table.NewRow())
        {
            foreach (var (index, heading) in PacketRows.Facts.Select(fact => fact.Heading).Concat(rows.Headings()).Index())
                header[index].Set(heading);
        }

        foreach (var (facts, values) in rows.Read())
        {
            using var line = table.NewRow();
            for (var i = 0; i < facts.Length; i++)
                line[i].Set(facts[i] is string text ? TableLog.AsText(text) : Convert.ToString(facts[i], CultureInfo.InvariantCulture));
            for (var i = 0; i < values.Length; i++)
            {
                if (float.IsNaN(values[i]))
                    line[facts.Length + i].Set("");
                else
                    line[facts.Length + i].Format(values[i]);
            }
        }
    }
}
