using System.Runtime.CompilerServices;

namespace Wavegraph.Numerics;

/// <summary>
/// The inverse Fourier transform of a sequence that is padded with zeros: y[k] = Σ x[n]·exp(+j·2π·n·k/bins). Lane r finds the
/// bins r, r + 8 and so on, which are the short transform of the sequence once it is turned by r bins and wrapped.
/// </summary>
public sealed class PaddedFft
{
    private readonly LaneFft lanes;

    // [n, cosine or sine, lane]
    private readonly AlignedFloats turns;
    private readonly int[] placeOf;
    private readonly int length;

    /// <param name="length">The values in the sequence.</param>
    /// <param name="bins">Eight times a length that <see cref="LaneFft"/> takes.</param>
    public PaddedFft(int length, int bins)
    {
        (this.length, lanes, turns, placeOf) = (length, new(bins / Simd.Lanes), new(2 * length * Simd.Lanes), new int[bins / Simd.Lanes]);
        for (var i = 0; i < length * Simd.Lanes; i++)
        {
            var (n, lane) = Math.DivRem(i, Simd.Lanes);
            var (sin, cos) = Math.SinCos(Math.Tau * n * lane / bins);
            (turns.Span[i + n * Simd.Lanes], turns.Span[i + (n + 1) * Simd.Lanes]) = ((float)cos, (float)sin);
        }

        // The inverse transform is the forward one read backwards.
        for (var i = 0; i < placeOf.Length; i++)
            placeOf[i] = 2 * lanes.PlaceOf((placeOf.Length - i) % placeOf.Length);
    }

    /// <summary>The length with its padding.</summary>
    public int Bins => placeOf.Length * Simd.Lanes;

    /// <summary>The fewest bins that it can have, from this number up.</summary>
    public static int BinsFrom(int least) => Simd.Lanes * LaneFft.LengthFrom(Simd.Padded(least) / Simd.Lanes);

    /// <summary>Transforms a sequence, whose bins the other methods then read.</summary>
    [MethodImpl(Simd.Hot)]
    public unsafe void Run(ReadOnlySpan<float> real, ReadOnlySpan<float> imaginary)
    {
        nint wrap = placeOf.Length;
        Eight* into = (Eight*)lanes.Values.Address,
            firstTurn = (Eight*)turns.Address;
        fixed (
            float* x = real[..length],
                y = imaginary[..length]
        )
        {
            for (nint first = 0, count = length; first < wrap; first++, firstTurn += 2, into += 2)
            {
                Eight xCos = default,
                    xSin = default,
                    yCos = default,
                    ySin = default;
                var turn = firstTurn;
                for (var n = first; n < count; n += wrap, turn += 2 * wrap)
                {
                    Eight cos = turn[0],
                        sin = turn[1],
                        re = x[n],
                        im = y[n];
                    Eight.AddProduct(ref xCos, re, cos);
                    Eight.AddProduct(ref xSin, re, sin);
                    Eight.AddProduct(ref yCos, im, cos);
                    Eight.AddProduct(ref ySin, im, sin);
                }

                (into[0], into[1]) = (xCos - ySin, xSin + yCos);
            }
        }

        lanes.Run();
    }

    /// <summary>Writes the parts of as many of the first bins as there is room for, in whole vectors.</summary>
    [MethodImpl(Simd.Hot)]
    public void CopyTo(Span<float> real, Span<float> imaginary)
    {
        Span<Eight> bins = lanes.Values.Vectors<Eight>(),
            reals = Simd.Vectors<Eight>(real),
            imaginaries = Simd.Vectors<Eight>(imaginary);
        for (var i = 0; i < reals.Length; i++)
            reals[i] = bins[placeOf[i]];
        for (var i = 0; i < imaginaries.Length; i++)
            imaginaries[i] = bins[placeOf[i] + 1];
    }

    /// <summary>Adds each bin's squared magnitude.</summary>
    [MethodImpl(Simd.Hot)]
    public unsafe void AddPowers(Span<float> into)
    {
        var places = placeOf;
        var sums = Simd.Vectors<Eight>(into)[..places.Length];
        var bins = (Eight*)lanes.Values.Address;
        for (var i = 0; i < places.Length; i++)
        {
            var (re, im) = (bins[places[i]], bins[places[i] + 1]);
            sums[i] = Eight.Fma(re, re, Eight.Fma(im, im, sums[i]));
        }
    }
}
