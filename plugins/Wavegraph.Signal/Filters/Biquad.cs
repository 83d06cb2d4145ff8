using System.Runtime.CompilerServices;

namespace Wavegraph.Signal.Filters;

/// <summary>A filter section of order 2, in transposed direct form II.</summary>
internal readonly record struct Biquad(double B0, double B1, double B2, double A1, double A2)
{
    /// <summary>Butterworth, by the bilinear transform. The cutoff is in cycles a sample.</summary>
    public static Biquad HighPass(double cutoff)
    {
        var k = Math.Tan(Math.PI * cutoff);
        var gain = 1 / (1 + Math.Sqrt(2) * k + k * k);
        return new(gain, -2 * gain, gain, 2 * (k * k - 1) * gain, (1 - Math.Sqrt(2) * k + k * k) * gain);
    }

    public static Biquad LowPass(double cutoff)
    {
        var (high, k) = (HighPass(cutoff), Math.Tan(Math.PI * cutoff));
        var gain = high.B0 * k * k;
        return high with { B0 = gain, B1 = 2 * gain, B2 = gain };
    }

    /// <summary>The state after a constant input has held for ever.</summary>
    public State Settled(double input)
    {
        var output = input * (B0 + B1 + B2) / (1 + A1 + A2);
        return new(output - B0 * input, B2 * input - A2 * output);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Step(double input, ref State state)
    {
        var output = B0 * input + state.First;
        state = new(B1 * input - A1 * output + state.Second, B2 * input - A2 * output);
        return output;
    }

    public readonly record struct State(double First, double Second);
}
