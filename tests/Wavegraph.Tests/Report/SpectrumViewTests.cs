namespace Wavegraph.Tests.Report;

public class SpectrumViewTests
{
    [Fact]
    public void A_spectrum_shows_in_decibels_down_to_forty_below_its_peak_and_keeps_its_gaps()
    {
        double[] levels = [.. Enumerable.Range(0, 501).Select(i => -0.1 * i)];
        float[] power = [float.NaN, 0, .. levels.Select(level => (float)(1e-9 * Math.Pow(10, level / 10)))];

        var view = Assert.IsType<LinesView>(new Spectrum(power, [power.Length]).Show(StreamHeader.Empty));

        var shown = Assert.Single(view.Lines).Values.ToArray();
        Assert.Equal([float.NaN, -130, -90], shown[..3]);
        Assert.Equal(levels.Select(level => Math.Max(level, -40) - 90), shown[2..].Select(value => (double)value), (a, b) =>
            Math.Abs(a - b) < 0.002
        );
    }
}
