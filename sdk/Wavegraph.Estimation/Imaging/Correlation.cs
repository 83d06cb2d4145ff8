using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wavegraph.Numerics;

namespace Wavegraph.Estimation;

/// <summary>The running sums aᴴh of eight responses a with one vector h. The four products are kept apart, so that none waits for another.</summary>
public struct Correlation
{
    private Vector256<float> realReal,
        imaginaryImaginary,
        realImaginary,
        imaginaryReal;

    /// <summary>The sums' real parts.</summary>
    public readonly Vector256<float> Real
    {
        [MethodImpl(Simd.Inline)]
        get => realReal + imaginaryImaginary;
    }

    /// <summary>The sums' imaginary parts.</summary>
    public readonly Vector256<float> Imaginary
    {
        [MethodImpl(Simd.Inline)]
        get => realImaginary - imaginaryReal;
    }

    /// <summary>The sums' squared magnitudes.</summary>
    public readonly Vector256<float> Power
    {
        [MethodImpl(Simd.Inline)]
        get => Simd.Fma(Real, Real, Imaginary * Imaginary);
    }

    /// <summary>The least whole number of pairs of vectors that holds a count. It takes two sums at once to keep the multipliers busy.</summary>
    public static int Padded(int count) => 2 * Simd.Padded((count + 1) / 2);

    /// <summary>Adds one link's eight responses and its value.</summary>
    [MethodImpl(Simd.Inline)]
    public void Add(Vector256<float> responseReal, Vector256<float> responseImaginary, float real, float imaginary)
    {
        realReal = Simd.Fma(responseReal, Vector256.Create(real), realReal);
        imaginaryReal = Simd.Fma(responseImaginary, Vector256.Create(real), imaginaryReal);
        realImaginary = Simd.Fma(responseReal, Vector256.Create(imaginary), realImaginary);
        imaginaryImaginary = Simd.Fma(responseImaginary, Vector256.Create(imaginary), imaginaryImaginary);
    }
}
