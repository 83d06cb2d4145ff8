using System.Runtime.CompilerServices;
using Wavegraph.Numerics;

namespace Wavegraph.Evaluation.Motion;

/// <summary>Measures how much the channel swells slowly, as it does when someone who keeps still breathes.</summary>
/// <remarks>
/// The figure is the variance of quarter-second means over three seconds, against that from one mean to the next. Noise gives 1, and a clear
/// breath up to 10. A radio that drifts gives 2 or more too. Give it frames before any high-pass.
/// </remarks>
[Node("evaluation.breathing", Prompt = true), Needs(Facts.CoherentOverTime)]
public sealed class Breathing : Transform<CsiFrame, Metrics>
{
    private const double Block = 0.25;
    private const int Blocks = 12;

    // The means of the latest blocks: all real parts, and then all imaginary parts.
    private readonly Queue<double[]> means = new();
    private double[] sums = [];
    private int[] counts = [];
    private double start = double.NaN;

    protected override StreamHeader Open(StreamHeader input)
    {
        var (links, subcarriers) = input.GetFrameShape();
        (sums, counts) = (new double[2 * links * subcarriers], new int[links * subcarriers]);
        return input with { Rate = 1 / Block, Axes = [] };
    }

    [MethodImpl(Simd.Hot)]
    protected override void Process(CsiFrame message, Output<Metrics> output)
    {
        if (!(Time - start < Block))
            CloseBlock();
        ReadOnlySpan<float> real = message.Real,
            imaginary = message.Imaginary;
        for (var i = 0; i < counts.Length; i++)
        {
            if (float.IsNaN(real[i]))
                continue;
            sums[i] += real[i];
            sums[counts.Length + i] += imaginary[i];
            counts[i]++;
        }
    }

    private void CloseBlock()
    {
        if (!double.IsNaN(start))
        {
            var mean = means.Count == Blocks ? means.Dequeue() : new double[sums.Length];
            for (var i = 0; i < mean.Length; i++)
                mean[i] = sums[i] / counts[i % counts.Length];
            means.Enqueue(mean);
        }

        Array.Clear(sums);
        Array.Clear(counts);
        start = Time;
        if (means.Count == Blocks && Swell() is var figure && double.IsFinite(figure))
            Out.Send(new("slow change against noise", new Dictionary<string, double> { ["breathing"] = figure }));
    }

    [MethodImpl(Simd.Hot)]
    private double Swell()
    {
        var (blocks, total, heard) = (means.ToArray(), 0.0, 0);
        for (var value = 0; value < counts.Length; value++)
        {
            var (spread, steps) = (0.0, 0.0);
            for (var part = value; part < sums.Length; part += counts.Length)
            {
                var (sum, squares) = (0.0, 0.0);
                for (var at = 1; at < Blocks; at++)
                {
                    var (away, step) = (blocks[at][part] - blocks[0][part], blocks[at][part] - blocks[at - 1][part]);
                    (sum, squares, steps) = (sum + away, squares + away * away, steps + step * step);
                }

                spread += squares - sum * sum / Blocks;
            }

            if (2 * spread / steps is var ratio && double.IsFinite(ratio))
                (total, heard) = (total + ratio, heard + 1);
        }

        return total / heard;
    }
}
