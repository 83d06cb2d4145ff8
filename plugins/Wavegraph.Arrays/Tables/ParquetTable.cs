using Parquet;
using Parquet.Schema;

namespace Wavegraph.Arrays.Tables;

internal static class ParquetTable
{
    // A group of rows is held in memory while its columns are written.
    private const int ValuesInGroup = 4 << 20;

    public static async Task Write(Stream file, PacketRows rows)
    {
        DataField[] facts = [.. PacketRows.Facts.Select(fact => new DataField(fact.Heading, fact.Type, isNullable: true))],
            values = [.. rows.Headings().Select(heading => new DataField<float?>(heading))];
        await using var writer = await ParquetWriter.CreateAsync(new ParquetSchema([.. facts, .. values]), file);
        foreach (var group in rows.Read().Chunk(ValuesInGroup / (values.Length + 32)))
        {
            using var columns = writer.CreateRowGroup();
            foreach (var (index, field) in facts.Index())
            {
                var type = PacketRows.Facts[index].Type;
                await (
                    type == typeof(string) ? columns.WriteAsync(field, Array.ConvertAll(group, row => (string?)row.Facts[index]))
                    : type == typeof(int) ? columns.WriteAsync<int>(field, Array.ConvertAll(group, row => (int?)row.Facts[index]))
                    : columns.WriteAsync<double>(field, Array.ConvertAll(group, row => (double?)row.Facts[index]))
                );
            }

            foreach (var (index, field) in values.Index())
                await columns.WriteAsync<float>(
                    field,
                    Array.ConvertAll(group, row => float.IsNaN(row.Values[index]) ? (float?)null : row.Values[index])
                );
        }
    }
}
