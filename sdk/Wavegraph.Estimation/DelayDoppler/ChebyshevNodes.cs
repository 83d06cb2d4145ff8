namespace Wavegraph.Estimation;

/// <summary>The few places between 0 and a length from whose values a smooth function can be read anywhere between.</summary>
public sealed class ChebyshevNodes(int count, double length)
{
    private readonly double[] places =
    [
        .. Enumerable.Range(0, count).Select(node => length / 2 * (1 - Math.Cos(Math.PI * node / (count - 1)))),
    ];

    /// <summary>The number of nodes.</summary>
    public int Count => count;

    /// <summary>A node's place.</summary>
    public double this[int node] => places[node];

    /// <summary>Each node's share in the value at a place, by the barycentric formula.</summary>
    public double[] Weights(double place)
    {
        var (weights, sum) = (new double[count], 0.0);
        for (var node = 0; node < count; node++)
        {
            var distance = place == places[node] ? 1e-30 : place - places[node];
            sum += weights[node] = (node % 2 == 0 ? 1 : -1) * (node == 0 || node == count - 1 ? 0.5 : 1) / distance;
        }

        return Array.ConvertAll(weights, weight => weight / sum);
    }
}
