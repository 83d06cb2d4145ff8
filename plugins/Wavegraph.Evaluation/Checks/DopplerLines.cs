using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wavegraph.Estimation;
using Wavegraph.Numerics;

namespace Wavegraph.Evaluation.Checks;

/// <summary>Finds each link's strongest line among the frequencies of a walk, and whether it stands clear of the noise.</summary>
internal sealed class DopplerLines
{
    // Rates of change of a path in metres a second. Slower is drift and breathing, and faster is no walker.
    private const double Slowest = 0.25,
        Fastest = 4;

    // How far a body's echo spreads, as a rate of change of its path.
    private const double LineWidth = 0.2;

    // In noise alone the best line is about 4 times the median, and hardly ever 12.
    private const double ClearOfNoise = 12;

    private readonly DopplerBins bins;
    private readonly int[] walking;
    private readonly int reach;
    private readonly float[] strongest,
        isWalking,
        padded;
    private readonly bool[] isMoving;

    public DopplerLines(DopplerBins bins, double wavelength, int links)
    {
        this.bins = bins;
        walking =
        [
            .. Enumerable
                .Range(0, bins.Count)
                .Where(bin => Math.Abs(bins.First + bin * bins.Step) * wavelength is >= Slowest and <= Fastest),
        ];
        reach = Math.Clamp((int)Math.Round(LineWidth / wavelength / bins.Step), 1, bins.Count / 4 + 1);
        (strongest, isMoving) = (new float[links], new bool[links]);
        (isWalking, padded) = (new float[bins.Count], new float[bins.Count + 2 * reach + Simd.Lanes]);
        Array.ForEach(walking, bin => isWalking[bin] = 1);
    }

    public bool AnyHeard { get; private set; }

    public bool AnyMoving { get; private set; }

    public bool IsMoving(int link) => isMoving[link];

    [MethodImpl(Simd.Hot)]
    public void Find(Spectrum spectra)
    {
        AnyHeard = AnyMoving = false;
        for (var link = 0; link < isMoving.Length; link++)
        {
            var power = spectra.Row(link);
            isMoving[link] = false;
            if (float.IsNaN(power[0]) || walking.Length == 0)
                continue;
            var best = Strongest(power);

            // The line is that many times the median just when half the bins lie below that share of it.
            (strongest[link], isMoving[link]) = (
                best,
                2 * CountBelow(power, (float)(best / (2 * reach + 1) / ClearOfNoise)) > walking.Length
            );
            AnyHeard = true;
            AnyMoving |= isMoving[link];
        }
    }

    /// <summary>The power about a frequency, as a share of that about the link's strongest line.</summary>
    public double Agreement(Spectrum spectra, int link, double frequency) =>
        double.IsFinite(frequency) ? Math.Min(1, Line(spectra.Row(link), bins.Nearest(frequency)) / strongest[link]) : 0;

    [MethodImpl(Simd.Inline)]
    private float Strongest(ReadOnlySpan<float> power)
    {
        power.CopyTo(padded.AsSpan(reach));
        var best = Vector256<float>.Zero;
        for (var first = walking[0]; first <= walking[^1]; first += Simd.Lanes)
        {
            var lines = Vector256<float>.Zero;
            for (var bin = first; bin <= first + 2 * reach; bin++)
                lines += Vector256.Create(padded, bin);
            best = Vector256.MaxNative(best, lines * Simd.Load(isWalking, first));
        }

        return -Simd.Least(new Eight(-best));
    }

    [MethodImpl(Simd.Inline)]
    private float CountBelow(ReadOnlySpan<float> power, float level)
    {
        var counts = Vector256<float>.Zero;
        for (var first = walking[0]; first <= walking[^1]; first += Simd.Lanes)
            counts += Vector256.LessThan(Simd.Load(power, first), Vector256.Create(level)) & Simd.Load(isWalking, first);
        return Vector256.Sum(counts);
    }

    [MethodImpl(Simd.Inline)]
    private float Line(ReadOnlySpan<float> power, int bin)
    {
        var sum = 0f;
        foreach (var value in power[Math.Max(bin - reach, 0)..Math.Min(bin + reach + 1, power.Length)])
            sum += value;
        return sum;
    }
}
