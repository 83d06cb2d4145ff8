using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Wavegraph.Numerics;

namespace Wavegraph.Estimation;

/// <summary>
/// The assignment of least cost where few of the pairs are allowed, and a row may go without at a price. It augments along shortest
/// paths, and looks only at the pairs that it meets. It keeps its scratch between calls.
/// </summary>
public sealed class SparseAssignment
{
    private readonly List<(int Column, double Cost)> pairs = [];
    private readonly List<int> starts = [0],
        reached = [];
    private readonly PriorityQueue<int, double> frontier = new();
    private Column[] columns = [];
    private int count,
        search;

    /// <summary>Starts afresh, with so many columns and no rows.</summary>
    public void Clear(int columnCount)
    {
        pairs.Clear();
        starts.RemoveRange(1, starts.Count - 1);
        count = columnCount;
    }

    /// <summary>Lets the row in hand take a column at a finite cost.</summary>
    public void Allow(int column, double cost) => pairs.Add((column, cost));

    /// <summary>Ends the row in hand, which costs so much if it gets no column.</summary>
    public void EndRow(double costWithout)
    {
        // It has a column of its own for that.
        pairs.Add((count + starts.Count - 1, costWithout));
        starts.Add(pairs.Count);
    }

    /// <summary>Writes each row's column, or <see cref="Hungarian.Unassigned"/>.</summary>
    public void Solve(Span<int> columnOfRow)
    {
        if (columns.Length < count + columnOfRow.Length)
            columns = new Column[2 * (count + columnOfRow.Length)];
        columns.AsSpan(0, count + columnOfRow.Length).Fill(new() { Row = Hungarian.Unassigned });
        for (search = 1; search <= columnOfRow.Length; search++)
            Augment(search - 1);
        for (var column = 0; column < count + columnOfRow.Length; column++)
        {
            if (columns[column].Row is not Hungarian.Unassigned and var row)
                columnOfRow[row] = column < count ? column : Hungarian.Unassigned;
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Augment(int newRow)
    {
        frontier.Clear();
        reached.Clear();
        var (end, shortest) = (-1, double.PositiveInfinity);
        Offer(newRow, from: -1, 0, ref end, ref shortest);
        while (frontier.TryDequeue(out var next, out var distance) && distance < shortest)
        {
            ref var column = ref columns[next];
            if (column.Settled == search)
                continue;
            column.Settled = search;
            reached.Add(next);
            Offer(column.Row, next, distance - column.Cost + column.Price, ref end, ref shortest);
        }

        foreach (var column in reached)
            columns[column].Price += columns[column].Distance - shortest;
        for (; end >= 0; end = columns[end].From)
            (columns[end].Row, columns[end].Cost) = (columns[end].From < 0 ? newRow : columns[columns[end].From].Row, columns[end].NewCost);
    }

    /// <summary>Follows a row's pairs. A free column ends a path, and nothing longer than the shortest such is kept.</summary>
    [MethodImpl(Simd.Hot)]
    private void Offer(int row, int from, double sofar, ref int end, ref double shortest)
    {
        foreach (var (index, cost) in CollectionsMarshal.AsSpan(pairs)[starts[row]..starts[row + 1]])
        {
            ref var column = ref columns[index];
            var distance = sofar + cost - column.Price;
            if (distance >= shortest || column.Settled == search || (column.Seen == search && distance >= column.Distance))
                continue;
            (column.Seen, column.Distance, column.From, column.NewCost) = (search, distance, from, cost);
            if (column.Row == Hungarian.Unassigned)
                (end, shortest) = (index, distance);
            else
                frontier.Enqueue(index, distance);
        }
    }

    private struct Column
    {
        public int Row,
            From,
            Seen,
            Settled;
        public double Cost,
            NewCost,
            Price,
            Distance;
    }
}
