using System.Numerics;
using Wavegraph.Numerics;

namespace Wavegraph.Tests.Numerics;

public class MirrorPairsTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(6)]
    [InlineData(17)]
    [InlineData(76)]
    public void A_folded_row_times_real_waves_is_the_plain_sum(int places)
    {
        var (random, pairs) = (new Random(places), new MirrorPairs(places, turns: 0.1));
        var (row, folded) = (
            ComplexMatrix.Create(1, places, (_, _) => new(random.NextDouble(), random.NextDouble())),
            new ComplexMatrix(1, places)
        );

        pairs.Fold(row.RealOf(0), row.ImaginaryOf(0), folded.RealOf(0), folded.ImaginaryOf(0));

        var gap = Complex.Zero;
        for (var n = 0; n < places; n++)
            gap +=
                folded[0, n] * pairs.Wave(n, 0.03)
                - row[0, n] * Complex.FromPolarCoordinates(1, Math.Tau * 0.13 * (n - (places - 1) / 2.0));
        Assert.InRange(gap.Magnitude, 0, 1e-5);
    }
}
