using System.Runtime.CompilerServices;
using Wavegraph.Numerics;

namespace Wavegraph.Estimation;

/// <summary>One value for each link: a frame's mean over its band, scaled to unit mean power. A link that is lost or silent has 0.</summary>
public sealed class Snapshot(int links)
{
    private readonly float[] real = new float[links],
        imaginary = new float[links];

    /// <summary>The values' real parts.</summary>
    public ReadOnlySpan<float> Real => real;

    /// <summary>The values' imaginary parts.</summary>
    public ReadOnlySpan<float> Imaginary => imaginary;

    /// <summary>How many links have a value.</summary>
    public int Heard { get; private set; }

    /// <summary>The sum of the values' magnitudes.</summary>
    public double Magnitudes { get; private set; }

    /// <summary>Whether a link has a value.</summary>
    public bool Hears(int link) => real[link] != 0 || imaginary[link] != 0;

    /// <summary>Takes the values of a frame.</summary>
    [MethodImpl(Simd.Hot)]
    public void Take(CsiFrame frame)
    {
        BandMean.Write(frame, real, imaginary);
        var (heard, energy, magnitudes) = (0, 0.0, 0.0);
        for (var link = 0; link < real.Length; link++)
        {
            var power = (double)real[link] * real[link] + (double)imaginary[link] * imaginary[link];
            if (power > 0 && double.IsFinite(power))
                (heard, energy, magnitudes) = (heard + 1, energy + power, magnitudes + Math.Sqrt(power));
            else
                real[link] = imaginary[link] = 0;
        }

        var scale = heard > 0 ? Math.Sqrt(heard / energy) : 0;
        for (var link = 0; link < real.Length; link++)
            (real[link], imaginary[link]) = ((float)(scale * real[link]), (float)(scale * imaginary[link]));
        (Heard, Magnitudes) = (heard, scale * magnitudes);
    }
}
