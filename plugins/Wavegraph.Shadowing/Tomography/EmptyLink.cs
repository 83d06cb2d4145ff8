namespace Wavegraph.Shadowing.Tomography;

/// <summary>
/// What one link is like with no one near it: the running median of each channel's strength. A walker is far from it most of the time,
/// so it needs no empty room.
/// </summary>
internal sealed class EmptyLink(int channels)
{
    // The most that one reading counts for, in decibels.
    private const double Step = 1;

    // The link's noise is what this share of its changes stay under. It starts as that of readings in whole decibels.
    private const double Quiet = 0.25,
        LeastNoise = 0.01;

    private readonly double[] decibels = new double[channels];
    private readonly int[] counts = new int[channels];

    /// <summary>The usual change, as a share of the amplitude.</summary>
    public double Noise { get; private set; } = 0.03;

    /// <summary>Compares a frame's readings with the usual ones, and learns from them by this share. Null if all were missed.</summary>
    public Reading? Add(CsiFrame frame, int link, double share)
    {
        var (power, usual, squares, heard) = (0.0, 0.0, 0.0, 0);
        for (var channel = 0; channel < channels; channel++)
        {
            var amplitude = frame[link, channel].Magnitude;
            if (!double.IsNormal(amplitude))
                continue;
            var (level, count) = (20 * Math.Log10(amplitude), counts[channel] = Math.Min(counts[channel] + 1, 1 << 20));
            var before = Math.Pow(10, (decibels[channel] = count == 1 ? level : decibels[channel]) / 20);
            decibels[channel] += Math.Max(share, 1.0 / count) * Math.Clamp(level - decibels[channel], -Step, Step);
            (power, usual, squares) = (power + amplitude * amplitude, usual + before * before, squares + Math.Pow(amplitude - before, 2));
            heard++;
        }

        if (heard == 0)
            return null;

        // In amplitude and not in decibels, where a channel in a deep fade would swing widely for someone far away.
        var change = Math.Sqrt(squares / usual);
        Noise = Math.Max(Noise * Math.Exp(10 * share * (change > Noise ? Quiet : Quiet - 1)), LeastNoise);
        return new(change, 10 * Math.Log10(usual / power), 10 * Math.Log10(usual / heard));
    }
}

/// <param name="Change">The RMS change of the channels' amplitudes, as a share of the usual.</param>
/// <param name="LossDb">How much weaker they are in all.</param>
/// <param name="LevelDb">Their usual strength.</param>
internal readonly record struct Reading(double Change, double LossDb, double LevelDb);
