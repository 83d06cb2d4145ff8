using System.Runtime.CompilerServices;
using Wavegraph.Estimation;
using Wavegraph.Numerics;

namespace Wavegraph.Tracking.Doppler;

/// <summary>Tells a walk from a still room, by how far a spectrum is from flat over the shifts that a walker can give.</summary>
internal sealed class DopplerMotion
{
    // A path's rate of change, in metres a second. Slower ones are filtered out with the walls, and no walker gives faster ones.
    private const double Slowest = 0.2,
        Fastest = 3.4;

    // Wide enough that the chance peaks of noise average out.
    private const double CellWidth = 0.4;

    private readonly (int First, int Count)[] cells;

    public DopplerMotion(StreamHeader spectra)
    {
        var (bins, wavelength) = (DopplerBins.Of(spectra), spectra.GetSite().Wavelength);
        cells =
        [
            .. from bin in Enumerable.Range(0, bins.Count)
            let rate = (bins.First + bin * bins.Step) * wavelength
            where Math.Abs(rate) is >= Slowest and < Fastest
            group bin by (Math.Sign(rate), (int)((Math.Abs(rate) - Slowest) / CellWidth)) into cell
            select (cell.First(), cell.Count()),
        ];
    }

    /// <summary>The log of the cells' mean power over their geometric mean, averaged over the links that were heard.</summary>
    [MethodImpl(Simd.Hot)]
    public double Of(Spectrum spectra, IReadOnlyList<int> links)
    {
        var (total, heard) = (0.0, 0);
        foreach (var link in links)
        {
            var power = spectra.Row(link);
            var (sum, logs) = (0f, 0f);
            foreach (var (first, count) in cells)
            {
                var cell = 1e-12f;
                foreach (var value in power.Slice(first, count))
                    cell += value;
                (sum, logs) = (sum + cell / count, logs + MathF.Log(cell / count));
            }

            if (MathF.Log(sum / cells.Length) - logs / cells.Length is var own && float.IsFinite(own))
                (total, heard) = (total + own, heard + 1);
        }

        return heard > 0 ? total / heard : 0;
    }
}
