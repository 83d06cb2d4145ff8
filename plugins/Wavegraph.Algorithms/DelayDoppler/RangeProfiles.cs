using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wavegraph.Algorithms.Numerics;

namespace Wavegraph.Algorithms.DelayDoppler;

/// <summary>
/// Each link's response at any range, for every frame of a sliding window. It is a smooth function of range, so its values at
/// a few Chebyshev nodes hold all of it to about 1e-4, however the subcarriers are spaced. A lost link counts as zeros.
/// </summary>
public sealed class RangeProfiles
{
    private readonly ComplexMatrix steering,
        frame,
        profile;
    private readonly ComplexMatrix[] history;
    private readonly CsiFrame?[] held;
    private readonly double[] energies;

    // The window slides along rows of twice its length, and is moved back only when it reaches their end.
    private int oldest;

    public RangeProfiles(Site site, int frames, double farthest)
    {
        var (low, high, links) = (site.OffsetsHz.Min(), site.OffsetsHz.Max(), site.Links.Count);

        // The Chebyshev series of a tone dies away soon after the order that equals its phase at the interval's ends.
        var phase = Math.PI * (high - low) / Site.LightSpeed * farthest / 2;
        var count = Simd.Padded((int)Math.Ceiling(phase + 3 * Math.Cbrt(phase) + 3));
        Nodes = new(count, farthest);
        steering = ComplexMatrix.Create(site.OffsetsHz.Count, count, (subcarrier, node) =>
            Complex.FromPolarCoordinates(1, Math.Tau * (site.OffsetsHz[subcarrier] - (low + high) / 2) * Nodes[node] / Site.LightSpeed)
        );
        (frame, profile, held, energies) = (new(links, site.OffsetsHz.Count), new(links, count), new CsiFrame[frames], new double[frames]);
        history = [.. site.Links.Select(_ => new ComplexMatrix(count, 2 * frames + Simd.Lanes))];
    }

    /// <summary>The ranges at which the response is kept.</summary>
    public ChebyshevNodes Nodes { get; }

    /// <summary>Each frame's energy, over all links and subcarriers.</summary>
    public ReadOnlySpan<double> Energies => energies;

    /// <summary>One link's response, [node, frame].</summary>
    public ComplexMatrix this[int link] => history[link].ColumnRange(oldest, held.Length);

    /// <summary>Moves to a window. Frames that it shares with the last one are not transformed again.</summary>
    [MethodImpl(Simd.Hot)]
    public void Observe(CsiWindow window)
    {
        var kept = Overlap(window.Frames);
        energies.AsSpan(held.Length - kept).CopyTo(energies);
        if ((oldest += held.Length - kept) > held.Length)
            MoveBack(kept);
        Array.Copy(held, held.Length - kept, held, 0, kept);
        for (var index = kept; index < held.Length; index++)
            Transform(held[index] = window.Frames[index], index);
    }

    [MethodImpl(Simd.Inline)]
    private static float CopyWithEnergy(ReadOnlySpan<float> values, Span<float> into)
    {
        var energy = Vector256<float>.Zero;
        var whole = Simd.Vectors(into);
        for (var i = 0; i < whole.Length; i++)
        {
            var vector = whole[i] = Simd.Vectors(values)[i];
            energy += vector * vector;
        }

        var rest = Simd.Load(values, whole.Length * Simd.Lanes);
        values[(whole.Length * Simd.Lanes)..].CopyTo(into[(whole.Length * Simd.Lanes)..]);
        return Vector256.Sum(Simd.Fma(rest, rest, energy));
    }

    private void MoveBack(int kept)
    {
        foreach (var link in history)
        {
            for (var node = 0; node < Nodes.Count; node++)
            {
                link.RealOf(node).Slice(oldest, kept).CopyTo(link.RealOf(node));
                link.ImaginaryOf(node).Slice(oldest, kept).CopyTo(link.ImaginaryOf(node));
            }
        }

        oldest = 0;
    }

    private int Overlap(IReadOnlyList<CsiFrame> frames)
    {
        var hop = Array.IndexOf(held, frames[0]);
        for (var i = hop; hop >= 0 && i < held.Length; i++)
            hop = held[i] == frames[i - hop] ? hop : -1;
        return hop < 0 ? 0 : held.Length - hop;
    }

    [MethodImpl(Simd.Hot)]
    private void Transform(CsiFrame source, int index)
    {
        energies[index] = 0;
        for (var link = 0; link < history.Length; link++)
        {
            Span<float> real = frame.RealOf(link),
                imaginary = frame.ImaginaryOf(link);
            var energy = CopyWithEnergy(source.RealOf(link), real) + CopyWithEnergy(source.ImaginaryOf(link), imaginary);
            if (float.IsFinite(energy))
            {
                energies[index] += energy;
                continue;
            }

            real.Clear();
            imaginary.Clear();
        }

        profile.SetProduct(frame, steering);
        for (var link = 0; link < history.Length; link++)
        {
            Span<float> real = profile.RealOf(link),
                imaginary = profile.ImaginaryOf(link);
            for (var node = 0; node < real.Length; node++)
                (history[link].RealOf(node)[oldest + index], history[link].ImaginaryOf(node)[oldest + index]) = (
                    real[node],
                    imaginary[node]
                );
        }
    }
}
