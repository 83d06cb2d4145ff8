using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wavegraph.Numerics;

namespace Wavegraph.Estimation;

/// <summary>
/// A snapshot's correlation with the responses over a small rectangle, interpolated from 8 by 8 Chebyshev points. No link's phase
/// turns by more than 2 rad from the rectangle's middle to its edge, so the result is good to 1e-4 of the greatest possible.
/// </summary>
public sealed class LocalField(Steering steering)
{
    private const int Points = Simd.Lanes;
    private const double MostRadians = 2,
        LeastRadians = 0.01;

    private readonly float[] nodes = [.. Enumerable.Range(0, Points).Select(Node)];
    private readonly float[] scales =
    [
        .. Enumerable
            .Range(0, Points)
            .Select(i => Enumerable.Range(0, Points).Aggregate(1f, (scale, k) => k == i ? scale : scale / (Node(i) - Node(k)))),
    ];

    // [y, x]
    private readonly (float Real, float Imaginary)[] values = new (float, float)[Points * Points];
    private readonly Vector256<float>[] across = new Vector256<float>[Points],
        along = new Vector256<float>[Points];
    private float middleX,
        middleY,
        reachX,
        reachY;

    /// <summary>Samples the snapshot over the rectangle, or says that it is too large.</summary>
    [MethodImpl(Simd.Hot)]
    public bool TryCover(Snapshot snapshot, float minX, float maxX, float minY, float maxY)
    {
        var (least, most) = ((float)(LeastRadians / steering.SteepestPhase), MostRadians / steering.SteepestPhase);
        (middleX, middleY, reachX, reachY) = (
            (minX + maxX) / 2,
            (minY + maxY) / 2,
            Math.Max((maxX - minX) / 2, least),
            Math.Max((maxY - minY) / 2, least)
        );
        if (!(reachX <= most && reachY <= most))
            return false;
        var x = Simd.Fma(Vector256.Create(nodes), Vector256.Create(reachX), middleX);
        for (var row = 0; row < Points; row++)
        {
            var sum = steering.Correlate(snapshot, x, Vector256.Create(middleY + reachY * nodes[row]));
            for (var column = 0; column < Points; column++)
                values[row * Points + column] = (sum.Real[column], sum.Imaginary[column]);
        }

        return true;
    }

    /// <summary>The power |aᴴh|² at eight points of the rectangle.</summary>
    [MethodImpl(Simd.Hot)]
    public Vector256<float> Power(Vector256<float> x, Vector256<float> y)
    {
        Lagrange((x - Vector256.Create(middleX)) / reachX, across);
        Lagrange((y - Vector256.Create(middleY)) / reachY, along);
        Vector256<float> real = default,
            imaginary = default;
        var shares = across.AsSpan(0, Points);
        for (var row = 0; row < Points; row++)
        {
            Vector256<float> rowReal = default,
                rowImaginary = default;
            var known = values.AsSpan(row * Points, Points);
            for (var column = 0; column < Points; column++)
            {
                rowReal = Simd.Fma(shares[column], Vector256.Create(known[column].Real), rowReal);
                rowImaginary = Simd.Fma(shares[column], Vector256.Create(known[column].Imaginary), rowImaginary);
            }

            (real, imaginary) = (Simd.Fma(along[row], rowReal, real), Simd.Fma(along[row], rowImaginary, imaginary));
        }

        return Simd.Fma(real, real, imaginary * imaginary);
    }

    private static float Node(int index) => float.CosPi((index + 0.5f) / Points);

    /// <summary>Each node's share of the value at a place: the product of the place's distances to the nodes before it and after it.</summary>
    [MethodImpl(Simd.Inline)]
    private void Lagrange(Vector256<float> place, Vector256<float>[] shares)
    {
        var (before, after) = (Vector256<float>.One, Vector256<float>.One);
        for (var i = 0; i < Points; i++)
            (shares[i], before) = (before * scales[i], before * (place - Vector256.Create(nodes[i])));
        for (var i = Points - 1; i >= 0; i--)
            (shares[i], after) = (shares[i] * after, after * (place - Vector256.Create(nodes[i])));
    }
}
