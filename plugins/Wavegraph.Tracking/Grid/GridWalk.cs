using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Wavegraph.Numerics;

namespace Wavegraph.Tracking.Grid;

/// <summary>
/// A random walk over a grid, with rare jumps to anywhere. It is symmetric, so the same step serves the forward and the backward pass.
/// </summary>
/// <param name="rows">Of the grid.</param>
/// <param name="columns">Of the grid.</param>
/// <param name="jump">The chance of a jump in one step.</param>
internal sealed class GridWalk(int rows, int columns, double jump)
{
    // In deviations. What lies beyond is left to the jumps.
    private const double Reach = 4;

    private readonly float[] between = new float[rows * columns];

    /// <summary>Scales the weights to a sum of 1, and moves them by a step with these deviations, in cells.</summary>
    [MethodImpl(Simd.Hot)]
    public void Step(Span<float> weights, double alongRows, double alongColumns)
    {
        float[] across = Kernel(alongColumns, columns, (1 - jump) / TensorPrimitives.Sum<float>(weights)),
            down = Kernel(alongRows, rows, 1);
        Array.Clear(between);
        for (var row = 0; row < rows; row++)
            Spread(weights.Slice(row * columns, columns), across, 1, between.AsSpan(row * columns, columns));
        weights.Fill((float)(jump / weights.Length));
        Spread(between, down, columns, weights);
    }

    /// <summary>One half of a Gaussian whose whole has this sum.</summary>
    private static float[] Kernel(double deviation, int cells, double sum)
    {
        // Sampled at whole cells, a narrower Gaussian would hardly ever leave its cell.
        var variance = deviation * deviation;
        if (variance < 0.5)
            return [(float)(sum * (1 - variance)), (float)(sum * variance / 2)];
        var taps = new double[(int)Math.Min(Reach * deviation + 1, cells)];
        for (var i = 0; i < taps.Length; i++)
            taps[i] = Math.Exp(-0.5 * i * i / variance);
        var scale = sum / (2 * taps.Sum() - 1);
        return Array.ConvertAll(taps, tap => (float)(scale * tap));
    }

    [MethodImpl(Simd.Hot)]
    private static void Spread(ReadOnlySpan<float> from, float[] kernel, int stride, Span<float> into)
    {
        Simd.MultiplyAdd(from, kernel[0], into, into);
        for (int tap = 1, shift = stride; tap < kernel.Length; tap++, shift += stride)
        {
            Simd.MultiplyAdd(from[shift..], kernel[tap], into[..^shift], into[..^shift]);
            Simd.MultiplyAdd(from[..^shift], kernel[tap], into[shift..], into[shift..]);
        }
    }
}
