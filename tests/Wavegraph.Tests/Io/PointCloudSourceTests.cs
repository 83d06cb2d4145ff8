using Wavegraph.Formats;
using Wavegraph.Io.PointClouds;

namespace Wavegraph.Tests.Io;

public sealed class PointCloudSourceTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("t,x,y,z,doppler\n0,1,2,0.5,-1\n0,3,4,1,0.5\n0.05,5,6,1,0\n")]
    [InlineData("Radar log\n\nDoppler;Y (cm);X [mm];z;time_ms\r\n0;600;5000;1;50\r\n-1;200;1000;0,5;0\r\n0,5;400;3000;1;0\r\n")]
    public void Rows_with_one_time_are_one_scan_in_any_order_and_unit(string table) => AssertScans(new() { Input = Write(table) });

    [Fact]
    public void Columns_and_units_can_be_named() =>
        AssertScans(
            new()
            {
                Input = Write("Frame #,Pos X (in),Pos_Y,x,height,V\n0,1000,2000,9,500,-100\n0,3000,4000,9,1000,50\n1,5000,6000,9,1000,0\n"),
                TimeColumn = "Frame #",
                XColumn = "Pos X (in)",
                YColumn = "pos_y",
                ZColumn = "height",
                DopplerColumn = "v",
                LengthUnit = LengthUnit.Mm,
                DopplerUnit = LengthUnit.Cm,
                ScanRate = 20,
            }
        );

    [Fact]
    public void A_time_alone_is_an_empty_scan_and_half_a_place_is_left_out()
    {
        var node = new PointCloudSource { Input = Write("t,x,y\n0,1,2\n100000,,\n200000,1,\n300000,1,2\n"), TimeUnit = TimeUnit.Us };

        var result = new NodeTest(node).Run();

        Assert.Equal(
            [(0, 1), (0.1, 0), (0.3, 1)],
            result.Sent(node.Detections).Select(scan => (Math.Round(scan.Time, 9), scan.Value.Items.Count))
        );
        Assert.Contains("1 row with no time, x or y", Assert.Single(result.Warnings));
        Assert.Null(result.Header(node.Truth));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(50)]
    public void Times_that_are_not_seconds_are_warned_of(int step) =>
        Assert.Contains(
            "scanRate",
            Assert.Single(new NodeTest(new PointCloudSource { Input = Write($"t,x,y\n0,1,2\n{step},1,2\n") }).Run().Warnings)
        );

    [Fact]
    public void Mistakes_name_their_remedy()
    {
        static string Refusal(PointCloudSource node) => Assert.Throws<InputException>(() => new NodeTest(node).Run()).Message;

        Assert.Contains("timeColumn=NAME", Refusal(new() { Input = Write("frame,px,py\n0,1,2\n") }));
        Assert.Contains("no column 'height'", Refusal(new() { Input = Write("t,x,y\n0,1,2\n"), ZColumn = "height" }));
        Assert.Contains("three different", Refusal(new() { Input = Write("t,x,y\n0,1,2\n"), XColumn = "y" }));
        Assert.Contains(
            "not both",
            Refusal(
                new()
                {
                    Input = Write("t,x,y\n0,1,2\n"),
                    TimeUnit = TimeUnit.Ms,
                    ScanRate = 10,
                }
            )
        );
        Assert.Contains("no row", Refusal(new() { Input = Write("t,x,y\n") }));
        Assert.Contains(":3: x is 'left'", Refusal(new() { Input = Write("t,x,y\n0,1,2\n0,left,2\n") }));
    }

    private static void AssertScans(PointCloudSource node)
    {
        var result = new NodeTest(node).Run();

        var rows = result
            .Sent(node.Detections)
            .SelectMany(scan => scan.Value.Items.SelectMany(point => new[] { scan.Time, point.X, point.Y, point.Z, point.Doppler }));
        Assert.Equal([0, 1, 2, 0.5, -1, 0, 3, 4, 1, 0.5, 0.05, 5, 6, 1, 0], rows.Select(value => Math.Round(value, 9)));
        Assert.Equal((2, 20), (result.Sent(node.Detections).Count, Math.Round(result.Header(node.Detections)!.Rate!.Value, 9)));
        Assert.Empty(result.Warnings);
    }

    private string Write(string table) => scratch.Write("points.csv", table);
}
