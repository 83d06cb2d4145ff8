using System.Numerics;
using System.Runtime.CompilerServices;
using Wavegraph.Numerics;

namespace Wavegraph.Signal.Amplitude;

/// <summary>Reduces all links and subcarriers to their strongest principal components (PCA), which it learns as frames pass.</summary>
/// <remarks>
/// The output is one link with a column for each component, the strongest first, and has no site. A lost link counts as 0.
/// After Weng, Zhang and Hwang, Candid covariance-free incremental principal component analysis, IEEE TPAMI 25(8).
/// </remarks>
[Node("signal.pca"), Needs(Facts.CoherentOverTime, Facts.StaticRemoved)]
public sealed class PrincipalComponents : Transform<CsiFrame, CsiFrame>
{
    // Each is an eigenvector times its eigenvalue.
    private Complex[][] components = [];
    private Complex[] rest = [];
    private double remembered,
        seen;

    /// <summary>How many components to keep, or as many as a frame has values.</summary>
    [Parameter(Min = 1, Max = 64)]
    public int Count { get; init; } = 3;

    /// <summary>How long the components remember.</summary>
    [Parameter(Unit = "s", Min = 0.01)]
    public double Memory { get; init; } = 5;

    protected override StreamHeader Open(StreamHeader input)
    {
        var (links, subcarriers) = input.GetFrameShape();
        (rest, remembered) = (new Complex[links * subcarriers], Math.Max(10, Memory * input.GetRate()));
        components = [.. Enumerable.Range(0, Math.Min(Count, rest.Length)).Select(_ => new Complex[rest.Length])];
        return new()
        {
            Rate = input.Rate,
            Facts = input.Facts,
            Axes = [Axis.Counting("link", 1), Axis.Counting("component", components.Length)],
        };
    }

    [MethodImpl(Simd.Hot)]
    protected override void Process(CsiFrame message, Output<CsiFrame> output)
    {
        var frame = CsiFrame.Create(1, components.Length, out var real, out var imaginary);
        var isHeard = false;
        for (var i = 0; i < rest.Length; i++)
        {
            isHeard |= !float.IsNaN(message.Real[i]);
            rest[i] = float.IsNaN(message.Real[i]) ? 0 : new Complex(message.Real[i], message.Imaginary[i]);
        }

        seen += isHeard ? 1 : 0;
        for (var k = 0; k < components.Length; k++)
        {
            var score = isHeard ? Learn(components[k], 1 / Math.Min(seen + 1, remembered)) : Complex.NaN;
            (real[k], imaginary[k]) = ((float)score.Real, (float)score.Imaginary);
        }

        output.Send(frame.WithoutOverflow(Context));
    }

    /// <summary>Turns a component toward what is left of the frame, takes its share out of that, and gives the share.</summary>
    [MethodImpl(Simd.Hot)]
    private Complex Learn(Complex[] component, double weight)
    {
        // A component that has seen nothing yet starts along the frame itself.
        var pull = Complex.Conjugate(Project(component) is (var along, > 0) ? along : Project(rest).Score) * weight;
        for (var i = 0; i < rest.Length; i++)
            component[i] = (1 - weight) * component[i] + pull * rest[i];
        var (score, length) = Project(component);
        var share = length > 0 ? score / length : 0;
        for (var i = 0; i < rest.Length; i++)
            rest[i] -= share * component[i];
        return score;
    }

    [MethodImpl(Simd.Hot)]
    private (Complex Score, double Length) Project(Complex[] onto)
    {
        var (sum, energy) = (Complex.Zero, 0.0);
        for (var i = 0; i < rest.Length; i++)
            (sum, energy) = (
                sum + Complex.Conjugate(onto[i]) * rest[i],
                energy + onto[i].Real * onto[i].Real + onto[i].Imaginary * onto[i].Imaginary
            );
        return energy > 0 ? (sum / Math.Sqrt(energy), Math.Sqrt(energy)) : (0, 0);
    }
}
