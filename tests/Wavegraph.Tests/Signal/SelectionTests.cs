using System.Numerics;
using Wavegraph.Signal.Selection;

namespace Wavegraph.Tests.Signal;

public class SelectionTests
{
    private static readonly Site Site = CircularArray.Of(6, 10);

    [Fact]
    public void Antennas_come_in_the_order_asked_for_with_their_numbers_and_readings()
    {
        var (frame, site) = Run(new SelectAntennas { Indices = [4, 1, 2], Count = 2 });

        Assert.Equal([4, 1], site.Links.Select(link => link.Receiver));
        Assert.Equal([new(4, 9), new Complex(1, 0)], [frame[0, 9], frame[1, 0]]);
        Assert.Equal([40.0, 10], frame.Clocks.ToArray());
    }

    [Fact]
    public void A_count_of_subcarriers_takes_the_middle_of_the_band()
    {
        var (frame, site) = Run(new SelectSubcarriers { Count = 4 });

        Assert.Equal([3f, 4, 5, 6], frame.ImaginaryOf(2).ToArray());
        Assert.Equal([-360e3, -180e3, 0, 180e3], site.OffsetsHz);
    }

    [Fact]
    public void The_mean_stands_at_the_mean_frequency()
    {
        var (frame, site) = Run(new SelectSubcarriers { Indices = [0, 2, 7], Average = true });

        Assert.Equal(new(5, 3), frame[5, 0]);
        Assert.Equal([-360e3], site.OffsetsHz);
    }

    [Fact]
    public void Asking_for_what_is_not_there_is_refused()
    {
        Assert.Contains("Count them from 0", Assert.Throws<InputException>(() => Run(new SelectAntennas { Indices = [6] })).Message);
        Assert.Contains("there are 6 antennas", Assert.Throws<InputException>(() => Run(new SelectAntennas { Count = 7 })).Message);
        Assert.Contains("there are 10 subcarriers", Assert.Throws<InputException>(() => Run(new SelectSubcarriers { Count = 11 })).Message);
    }

    private static (CsiFrame Frame, Site Site) Run(Transform<CsiFrame, CsiFrame> node)
    {
        var frame = Site.Frame((link, subcarrier) => new(link, subcarrier)).WithReadings([0, 10, 20, 30, 40, 50], null);
        var result = new NodeTest(node).Feed(node.In, Site.Header(100), [frame]).Run();
        return (Assert.Single(result.Sent(node.Out)).Value, result.Header(node.Out)!.GetSite());
    }
}
