namespace Wavegraph.Estimation;

/// <summary>The Hungarian method by shortest augmenting paths, for any rectangle, in O(n²m) at worst. It keeps its scratch between calls.</summary>
public sealed class Hungarian
{
    /// <summary>What a row gets where the columns have run out.</summary>
    public const int Unassigned = -1;

    private double[] rowPrice = [],
        columnPrice = [],
        distance = [];
    private int[] owner = [],
        previous = [];
    private bool[] reached = [];

    /// <summary>Each row's column at the least total cost, or <see cref="Unassigned"/> where that would cost the gate or more.</summary>
    public static int[] Within<TRow, TColumn>(
        double gate,
        IReadOnlyList<TRow> rows,
        IReadOnlyList<TColumn> columns,
        Func<TRow, TColumn, double> cost
    )
    {
        double[] costs = [.. from row in rows from column in columns select cost(row, column) is var own && own < gate ? own : gate];
        var chosen = new int[rows.Count];
        new Hungarian().Solve(costs, columns.Count, chosen);
        return
        [
            .. chosen.Select((column, row) => column != Unassigned && costs[row * columns.Count + column] < gate ? column : Unassigned),
        ];
    }

    /// <summary>Pairs as many rows with columns as the shorter side allows, at the least total cost.</summary>
    /// <param name="costs">Finite costs, [row, column].</param>
    /// <param name="columns">The number of columns.</param>
    /// <param name="columnOfRow">Receives each row's column, or <see cref="Unassigned"/>. Its length is the number of rows.</param>
    public void Solve(ReadOnlySpan<double> costs, int columns, Span<int> columnOfRow)
    {
        var rows = columnOfRow.Length;
        var turned = rows > columns;
        var (few, many) = turned ? (columns, rows) : (rows, columns);
        Reset(many + 1);
        for (var row = 0; row < few; row++)
            Augment(costs, row, many, turned ? 1 : columns, turned ? columns : 1);

        columnOfRow.Fill(Unassigned);
        for (var column = 0; column < many; column++)
        {
            if (owner[column] != Unassigned)
                columnOfRow[turned ? column : owner[column]] = turned ? owner[column] : column;
        }
    }

    private void Reset(int size)
    {
        if (owner.Length < size)
            (rowPrice, columnPrice, distance, owner, previous, reached) = (
                new double[size],
                new double[size],
                new double[size],
                new int[size],
                new int[size],
                new bool[size]
            );
        Array.Clear(rowPrice, 0, size);
        Array.Clear(columnPrice, 0, size);
        Array.Fill(owner, Unassigned, 0, size);
    }

    // Dijkstra's search from a new row to a free column. The new row starts in an extra column beyond the last.
    private void Augment(ReadOnlySpan<double> costs, int newRow, int columns, int rowStride, int columnStride)
    {
        Array.Fill(distance, double.PositiveInfinity, 0, columns + 1);
        Array.Clear(reached, 0, columns + 1);
        var current = columns;
        owner[current] = newRow;
        while (owner[current] != Unassigned)
        {
            reached[current] = true;
            var (row, nearest, least) = (owner[current], Unassigned, double.PositiveInfinity);
            for (var column = 0; column < columns; column++)
            {
                if (reached[column])
                    continue;
                var reduced = costs[row * rowStride + column * columnStride] - rowPrice[row] - columnPrice[column];
                if (reduced < distance[column])
                    (distance[column], previous[column]) = (reduced, current);

                // Among ties a free column ends the search, which matters when most costs are one penalty.
                if (distance[column] < least || (distance[column] == least && owner[column] == Unassigned))
                    (nearest, least) = (column, distance[column]);
            }

            if (!double.IsFinite(least))
                throw new ArgumentException("The costs must be finite.", nameof(costs));
            Reprice(columns, least);
            current = nearest;
        }

        for (; current != columns; current = previous[current])
            owner[current] = owner[previous[current]];
    }

    private void Reprice(int columns, double step)
    {
        for (var column = 0; column <= columns; column++)
        {
            if (reached[column])
                (rowPrice[owner[column]], columnPrice[column]) = (rowPrice[owner[column]] + step, columnPrice[column] - step);
            else
                distance[column] -= step;
        }
    }
}
