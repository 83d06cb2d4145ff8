namespace Wavegraph.Tests.Sensing;

public class StoredColumnsTests
{
    [Fact]
    public void What_only_some_detections_carry_is_stored_beside_the_points_and_comes_back()
    {
        Detection[] points = [new(1, 2) { Velocity = (0.5, -1), Sensor = 1 }, new(3, 4) { Covariance = new(0.04, 0.01, 0.09) }, new(5, 6)];

        var arrays = new Detections(points).ToArrays();

        Assert.Equal(["points", "velocity", "covariance", "sensor"], arrays.Keys);
        Assert.Equal([3, 5], arrays["points"].Shape);
        Assert.Equal([0.5, -1, double.NaN, double.NaN, double.NaN, double.NaN], arrays["velocity"].As<double>().ToArray());
        Assert.Equal(points, Detections.FromArrays(arrays).Items);
        Assert.Equal(["points"], new Detections([points[2]]).ToArrays().Keys);
    }

    [Fact]
    public void A_header_names_its_parts_by_no_class()
    {
        var json = StreamHeader.Empty.WithPart(new Route([new(1, 2, 0), new(3, 4, 0)])).ToJson();

        Assert.Contains("\"parts\":{\"route\":", json);
        Assert.Equal(new(3, 4, 0), StreamHeader.FromJson(json).FindPart<Route>()!.Points[1]);
    }
}
