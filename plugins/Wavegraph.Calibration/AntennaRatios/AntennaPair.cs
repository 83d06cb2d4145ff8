using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wavegraph.Numerics;

namespace Wavegraph.Calibration.AntennaRatios;

/// <summary>The links from one transmitter to one radio's antennas, and the two of them that are divided.</summary>
internal sealed class AntennaPair(int radio, int[] links)
{
    // An antenna this far below the radio's best, in amplitude, hears only noise.
    private const double Dead = 0.03;

    private readonly double[] amplitudes = new double[links.Length];
    private double firstHeard = double.NaN;
    private int weak,
        strong;

    public int Radio => radio;

    public IReadOnlyList<int> Links => links;

    public bool IsChosen { get; private set; }

    public static AntennaPair[] OfRadios(Site site)
    {
        AntennaPair[] pairs =
        [
            .. from radio in site.Radios.Index()
            from heard in radio
                .Item.Receivers.SelectMany(receiver => site.Links.Index().Where(link => link.Item.Receiver == receiver))
                .GroupBy(link => link.Item.Transmitter, link => link.Index)
            select new AntennaPair(radio.Index, [.. heard]),
        ];
        if (pairs.Length == 0)
            throw new InputException(
                "The site does not say which antennas share an oscillator. List them in site.json, as \"radios\": [{ \"receivers\": [0, 1, 2] }]."
            );
        return Array.Find(pairs, pair => pair.Links.Count < 2) is { } lone
            ? throw new InputException(
                $"Radio {lone.Radio} has one antenna, and a quotient needs two. List all its antennas in site.json, or use a graph that needs no phase."
            )
            : pairs;
    }

    /// <summary>Takes note of a frame, and chooses once the radio has been heard for long enough.</summary>
    public void Watch(CsiFrame frame, double time, double settle)
    {
        if (IsChosen)
            return;
        for (var antenna = 0; antenna < links.Length; antenna++)
        {
            if (frame.IsLost(links[antenna]))
                continue;
            firstHeard = double.MinNumber(firstHeard, time);
            for (var subcarrier = 0; subcarrier < frame.Subcarriers; subcarrier++)
                amplitudes[antenna] += frame[links[antenna], subcarrier].Magnitude;
        }

        if (time - firstHeard >= settle)
            Choose();
    }

    public void Choose()
    {
        var least = Dead * amplitudes.Max();
        var (first, last) = (Array.FindIndex(amplitudes, sum => sum > least), Array.FindLastIndex(amplitudes, sum => sum > least));
        if (IsChosen || first == last)
            return;
        (weak, strong) = amplitudes[first] <= amplitudes[last] ? (links[first], links[last]) : (links[last], links[first]);
        IsChosen = true;
    }

    /// <summary>The mean over subcarriers of weak over strong, or NaN where there is none.</summary>
    [MethodImpl(Simd.Hot)]
    public (float Real, float Imaginary) Divide(CsiFrame frame)
    {
        if (!IsChosen)
            return (float.NaN, float.NaN);
        ReadOnlySpan<float> a = frame.RealOf(weak),
            b = frame.ImaginaryOf(weak),
            c = frame.RealOf(strong),
            d = frame.ImaginaryOf(strong);
        var (real, imaginary, used) = (Vector256<float>.Zero, Vector256<float>.Zero, Vector256<float>.Zero);
        for (var i = 0; i < a.Length; i += Simd.Lanes)
        {
            var (topReal, topImaginary, bottomReal, bottomImaginary) = (Simd.Load(a, i), Simd.Load(b, i), Simd.Load(c, i), Simd.Load(d, i));
            var power = Simd.Fma(bottomReal, bottomReal, bottomImaginary * bottomImaginary);
            var usable = Vector256.GreaterThan(power, Vector256.Create(1e-36f));
            var inverse = Vector256<float>.One / power;
            real += (Simd.Fma(topReal, bottomReal, topImaginary * bottomImaginary) * inverse) & usable;
            imaginary += ((topImaginary * bottomReal - topReal * bottomImaginary) * inverse) & usable;
            used += Vector256<float>.One & usable;
        }

        var (x, y) = (Vector256.Sum(real) / Vector256.Sum(used), Vector256.Sum(imaginary) / Vector256.Sum(used));
        return float.IsFinite(x + y) && (x != 0 || y != 0) ? (x, y) : (float.NaN, float.NaN);
    }
}
