using System.Numerics;
using System.Runtime.CompilerServices;
using Wavegraph.Numerics;

namespace Wavegraph.Signal.Amplitude;

/// <summary>Reduces all links and subcarriers to their strongest principal components (PCA), which it learns as frames pass.</summary>
/// <remarks>
/// The output is one link with a column for each component, the strongest first, and has no site, unless each link is
/// reduced by itself. A lost link counts as 0 among others.
/// After Weng, Zhang and Hwang, Candid covariance-free incremental principal component analysis, IEEE TPAMI 25(8).
/// </remarks>
[Node("signal.pca", Prompt = true), Needs(Facts.CoherentOverTime, Facts.StaticRemoved)]
public sealed class PrincipalComponents : Transform<CsiFrame, CsiFrame>
{
    // [row of the output][component]. Each is an eigenvector times its eigenvalue.
    private Complex[][][] components = [];
    private double[] seen = [];
    private Complex[] rest = [];
    private double remembered;

    /// <summary>How many components to keep, or as many as a frame has values.</summary>
    [Parameter(Min = 1, Max = 64)]
    public int Count { get; init; } = 3;

    /// <summary>How long the components remember.</summary>
    [Parameter(Unit = "s", Min = 0.01)]
    public double Memory { get; init; } = 5;

    /// <summary>Reduces each link's subcarriers by themselves. That keeps the links and the site, which a tracker needs.</summary>
    [Parameter]
    public bool EachLink { get; init; }

    protected override StreamHeader Open(StreamHeader input)
    {
        var (links, subcarriers) = input.GetFrameShape();
        var rows = EachLink ? links : 1;
        (rest, remembered, seen) = (new Complex[links / rows * subcarriers], Math.Max(10, Memory * input.GetRate()), new double[rows]);
        var count = Math.Min(Count, rest.Length);
        components = Array.ConvertAll(seen, _ => Enumerable.Range(0, count).Select(_ => new Complex[rest.Length]).ToArray());
        Axis[] axes = [Axis.Counting("link", rows), Axis.Counting("component", count)];
        if (input.FindPart<Site>() is not { } site)
            return new()
            {
                Rate = input.Rate,
                Facts = input.Facts,
                Axes = axes,
            };
        var mixed = new NoSite($"'{Context.Name}' mixes the links, so what it sends has no geometry. Set {Context.Name}.eachLink=true.");
        return EachLink
            ? input.WithPart(site with { OffsetsHz = new double[count] }).WithFact(Facts.CoherentAcrossAntennas, false) with
            {
                Axes = axes,
            }
            : new StreamHeader
            {
                Rate = input.Rate,
                Facts = input.Facts,
                Axes = axes,
            }.WithPart(mixed);
    }

    [MethodImpl(Simd.Hot)]
    protected override void Process(CsiFrame message, Output<CsiFrame> output)
    {
        var count = components[0].Length;
        var frame = CsiFrame.Create(components.Length, count, out var real, out var imaginary);
        for (var row = 0; row < components.Length; row++)
        {
            var isHeard = Take(message.Real.Slice(row * rest.Length, rest.Length), message.Imaginary.Slice(row * rest.Length, rest.Length));
            seen[row] += isHeard ? 1 : 0;
            for (var k = 0; k < count; k++)
            {
                var score = isHeard ? Learn(components[row][k], 1 / Math.Min(seen[row] + 1, remembered)) : Complex.NaN;
                (real[row * count + k], imaginary[row * count + k]) = ((float)score.Real, (float)score.Imaginary);
            }
        }

        output.Send(frame.WithoutOverflow(Context));
    }

    [MethodImpl(Simd.Hot)]
    private bool Take(ReadOnlySpan<float> real, ReadOnlySpan<float> imaginary)
    {
        var isHeard = false;
        for (var i = 0; i < rest.Length; i++)
        {
            isHeard |= !float.IsNaN(real[i]);
            rest[i] = float.IsNaN(real[i]) ? 0 : new Complex(real[i], imaginary[i]);
        }

        return isHeard;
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
