using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wavegraph.Numerics;

namespace Wavegraph.Estimation;

/// <summary>
/// Each link's response at any range, for every frame of a sliding window. It is a smooth function of range, so its values at
/// a few Chebyshev nodes hold all of it to about 1e-4, however the subcarriers are spaced. A lost link counts as zeros.
/// </summary>
public sealed class RangeProfiles
{
    private readonly RealMatrix waves;
    private readonly ComplexMatrix toMiddle,
        frame,
        profile;
    private readonly ComplexMatrix[] history;
    private readonly CsiFrame?[] held;
    private readonly double[] energies;

    // The window slides along rows of twice its length, and is moved back only when it reaches their end.
    private int oldest;

    /// <summary>Prepares for windows of so many frames, and for paths up to a length in metres.</summary>
    public RangeProfiles(Site site, int frames, double farthest)
    {
        var (low, high, links) = (site.OffsetsHz.Min(), site.OffsetsHz.Max(), site.Links.Count);

        // The Chebyshev series of a tone dies away soon after the order that equals its phase at the interval's ends.
        var phase = Math.PI * (high - low) / Site.LightSpeed * farthest / 2;
        var count = Simd.Padded((int)Math.Ceiling(phase + 3 * Math.Cbrt(phase) + 3));
        Nodes = new(count, farthest);
        double Phase(int subcarrier, double range) => Math.Tau * (site.OffsetsHz[subcarrier] - (low + high) / 2) * range / Site.LightSpeed;

        // The nodes lie in pairs about the middle range, and a pair shares one sum of cosines and one of sines.
        toMiddle = ComplexMatrix.Create(1, site.OffsetsHz.Count, (_, subcarrier) =>
            Complex.FromPolarCoordinates(1, Phase(subcarrier, farthest / 2))
        );
        waves = RealMatrix.Create(site.OffsetsHz.Count, count, (subcarrier, node) =>
            2 * node < count
                ? Math.Cos(Phase(subcarrier, Nodes[node] - farthest / 2))
                : -Math.Sin(Phase(subcarrier, Nodes[node] - farthest / 2))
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

    /// <summary>Turns a link to the middle range, and gives its energy.</summary>
    [MethodImpl(Simd.Hot)]
    private float Turn(CsiFrame source, int link)
    {
        ReadOnlySpan<float> real = source.RealOf(link),
            imaginary = source.ImaginaryOf(link);
        var (whole, padded) = (frame.ColumnRange(0, Simd.Padded(real.Length)), toMiddle.ColumnRange(0, Simd.Padded(real.Length)));
        Span<Vector256<float>> toReal = Simd.Vectors(whole.RealOf(link)),
            toImaginary = Simd.Vectors(whole.ImaginaryOf(link));
        Span<Vector256<float>> cos = Simd.Vectors(padded.RealOf(0)),
            sin = Simd.Vectors(padded.ImaginaryOf(0));
        var energy = Vector256<float>.Zero;
        for (var i = 0; i < toReal.Length; i++)
        {
            var (x, y) = (Simd.Load(real, i * Simd.Lanes), Simd.Load(imaginary, i * Simd.Lanes));
            (toReal[i], toImaginary[i]) = (x * cos[i] - y * sin[i], Simd.Fma(x, sin[i], y * cos[i]));
            energy += Simd.Fma(x, x, y * y);
        }

        return Vector256.Sum(energy);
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
            if (Turn(source, link) is var energy && float.IsFinite(energy))
            {
                energies[index] += energy;
                continue;
            }

            frame.RealOf(link).Clear();
            frame.ImaginaryOf(link).Clear();
        }

        profile.SetProduct(frame, waves);
        for (var link = 0; link < history.Length; link++)
        {
            for (int node = 0, mirror = Nodes.Count - 1; node < mirror; node++, mirror--)
            {
                var (cosines, sines) = (profile[link, node], profile[link, mirror]);
                var turned = new Complex(-sines.Imaginary, sines.Real);
                (history[link][node, oldest + index], history[link][mirror, oldest + index]) = (cosines + turned, cosines - turned);
            }
        }
    }
}
