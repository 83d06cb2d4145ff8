using System.Numerics.Tensors;

namespace Wavegraph.Tracking.DopplerSmoothing;

/// <summary>
/// What all links have lately shown at either sign of the Doppler. In power alone, a walker's shadow and wall echoes make a hump that
/// depends on the room and not on the walk, and it draws a track towards small rates unless it is divided out.
/// </summary>
internal sealed class UsualSpectrum
{
    // In metres a second. Wider than the torso's line, which must stay.
    private const float Width = 0.3f;

    // The share of each new spectrum, and what is added to the divisor, against a flat spectrum's 1.
    private const float Renewal = 0.1f,
        Floor = 0.5f;

    private static readonly float[] Blur =
    [
        .. Rates
            .Table(seen => Rates.Table(rate => (Rates.Bell(seen - rate, Width) + Rates.Bell(seen + rate, Width)) / 2))
            .SelectMany(row => row),
    ];

    private readonly float[] usual = new float[Rates.Count],
        blurred = new float[Rates.Count];

    /// <summary>Learns from a spectrum's shares, divides its power, and scales that to peak at 1.</summary>
    public void DivideOut(float[] shares, float[] power)
    {
        Rates.Apply(Blur, shares, blurred);
        var peak = 0f;
        for (var i = 0; i < power.Length; i++)
        {
            usual[i] += (blurred[i] - usual[i]) * Renewal;
            peak = Math.Max(peak, power[i] /= usual[i] + Floor);
        }

        TensorPrimitives.Divide(power, peak, power);
    }
}
