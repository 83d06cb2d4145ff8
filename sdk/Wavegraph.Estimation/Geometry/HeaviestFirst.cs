namespace Wavegraph.Estimation;

/// <summary>Groups weighted points on the floor about the heaviest of them.</summary>
public static class HeaviestFirst
{
    /// <summary>The heaviest item and all within a radius of it, then the same of those left, until none is. Each group starts with its heaviest.</summary>
    public static List<List<T>> Groups<T>(IEnumerable<T> items, Func<T, (double X, double Y, double Weight)> place, double radius)
    {
        var (groups, leaders) = (new List<List<T>>(), new List<(double X, double Y)>());
        foreach (var item in items.OrderByDescending(item => place(item).Weight))
        {
            var (x, y, _) = place(item);
            var group = 0;
            while (group < leaders.Count && Square(leaders[group].X - x) + Square(leaders[group].Y - y) > radius * radius)
                group++;
            if (group == leaders.Count)
            {
                leaders.Add((x, y));
                groups.Add([]);
            }

            groups[group].Add(item);
        }

        return groups;
    }

    private static double Square(double value) => value * value;
}
