using System.Runtime.CompilerServices;
using Wavegraph.Numerics;

namespace Wavegraph.Signal.Amplitude;

/// <summary>Gives how far each subcarrier's power is from its trailing mean, as a share of that mean. It needs no phase.</summary>
/// <remarks>
/// Each packet is first scaled to a mean power of 1, so its gain does not matter. The mean goes by time, so packets may come
/// unevenly, and a radio that was silent starts a new one. A subcarrier that is zero or NaN gives 0.
/// </remarks>
[
    Node("signal.power-change", Prompt = true),
    Gives(Facts.CoherentOverTime, Facts.StaticRemoved, Facts.FromPower),
    Lacks(Facts.CoherentAcrossAntennas, Facts.CoherentWithinRadios, Facts.TrueDoppler)
]
public sealed class PowerChange : Transform<CsiFrame, CsiFrame>
{
    // Added to the divisor, as a share of the band's mean power. A faded subcarrier would otherwise give mostly noise.
    private const float Faded = 0.02f;

    private float[][] means = [];
    private (double Weight, double Time)[] heard = [];

    /// <summary>The time in which a packet's weight in the mean falls by a factor of e.</summary>
    [Parameter(Unit = "s", Min = 0.01, Max = 3600)]
    public double Memory { get; init; } = 1;

    protected override StreamHeader Open(StreamHeader input)
    {
        var (links, subcarriers) = input.GetFrameShape();
        if (subcarriers < 2)
            throw new InputException(
                "The frames have one subcarrier, in which a change of the room cannot be told from one of the gain. Give it the whole band."
            );
        means = [.. Enumerable.Range(0, links).Select(_ => new float[subcarriers])];
        heard = [.. means.Select(_ => (0.0, double.NegativeInfinity))];
        return input;
    }

    [MethodImpl(Simd.Hot)]
    protected override void Process(CsiFrame message, Output<CsiFrame> output)
    {
        var frame = CsiFrame.Create(message.Links, message.Subcarriers, out var real, out var imaginary);
        for (var link = 0; link < message.Links; link++)
        {
            var row = real.Slice(link * message.Subcarriers, message.Subcarriers);
            var total = WritePower(message.RealOf(link), message.ImaginaryOf(link), row);
            if (total > 0)
            {
                heard[link] = (heard[link].Weight * Math.Exp((heard[link].Time - Time) / Memory) + 1, Time);
                Compare(row, (float)(row.Length / total), means[link], (float)(1 / heard[link].Weight));
                continue;
            }

            row.Fill(float.NaN);
            imaginary.Slice(link * row.Length, row.Length).Fill(float.NaN);
        }

        output.Send(frame);
    }

    [MethodImpl(Simd.Inline)]
    private static double WritePower(ReadOnlySpan<float> x, ReadOnlySpan<float> y, Span<float> power)
    {
        var total = 0.0;
        for (var i = 0; i < power.Length; i++)
        {
            var value = x[i] * x[i] + y[i] * y[i];
            total += power[i] = float.IsNormal(value) ? value : 0;
        }

        return total;
    }

    [MethodImpl(Simd.Inline)]
    private static void Compare(Span<float> power, float gain, Span<float> mean, float share)
    {
        for (var i = 0; i < power.Length; i++)
        {
            if (power[i] == 0)
                continue;
            mean[i] += (power[i] * gain - mean[i]) * share;
            power[i] = (power[i] * gain - mean[i]) / (mean[i] + Faded);
        }
    }
}
