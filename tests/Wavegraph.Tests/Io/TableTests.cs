using System.Text;
using Wavegraph.Io.Tables;

namespace Wavegraph.Tests.Io;

public sealed class TableTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("t,id,x,y\n0.5,1,1.25,-2\n1,1,3,4\n")]
    [InlineData("\uFEFFt,id,x,y\r\n0.5,1,1.25,-2\r\n1,1,3,4")]
    [InlineData("t,id,x,y\r0.5,1,1.25,-2\r1,1,3,4\r")]
    [InlineData("sep=;\nT;ID;X;Y\n0,5;1;1,25;-2\n1;1;3;4\n")]
    [InlineData("Walk 3, second try\n\n y , x ,note, time\n4,3,\"a, b\",1\n,,,\n\n−2,\"1,25\",,5e-1\n")]
    [InlineData("Time (ms)\tTrack ID\tx [cm]\ty_mm\n500\t1.0\t125\t-2000\n1000\t1\t300\t4 000\n")]
    [InlineData("# t x y\n 0.5  1.25 -2\n# a pause\n1 3 4\n")]
    [InlineData("t,\"speed, smoothed\",x,y\n0.5,9,1.25,-2\n1,9,3,4\n")]
    [InlineData("t,x (mm),y (mm)\n0.5,\"1,250\",\"-2,000\"\n1,\"3,000\",\"4,000\"\n")]
    [InlineData("t;x (mm);y (mm)\n0,5;1.250;-2.000\n1;3.000;4.000\n")]
    [InlineData("t (ms);x;y\n500;1,250;-2,000\n1000;3,000;4,000\n")]
    [InlineData("t,x,y,label (px)\n0.500,1.250,-2.000,1\n1.000,3.000,4.000,1\n")]
    public void A_table_reads_the_same_however_it_was_saved(string text)
    {
        (double, int, double, double)[] expected = [(0.5, 1, 1.25, -2), (1, 1, 3, 4)];

        Assert.Equal(expected, Rows(Encoding.UTF8.GetBytes(text)));
        Assert.Equal(expected, Rows([.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(text.TrimStart('\uFEFF'))]));
    }

    [Theory]
    [InlineData("t (min),x (ft),y [in]", 120, 0.6096, 0.0508)]
    [InlineData("Time (h),x_yd,y (km)", 7200, 1.8288, 2000)]
    [InlineData("t (µs),X (Meters),y_cm", 2e-6, 2, 0.02)]
    public void A_heading_s_unit_is_converted(string header, double time, double x, double y) =>
        Assert.Equal([(time, 1, x, y)], Rows(Encoding.UTF8.GetBytes($"{header}\n2,2,2\n")));

    [Fact]
    public void Rows_may_be_shuffled_or_sorted_by_target_or_given_twice()
    {
        string[] rows = [.. from time in Enumerable.Range(0, 50) from id in Enumerable.Range(1, 2) select $"{time},{id},{time},{id}\n"];
        List<(double, int, double, double)> Read(IEnumerable<string> order) =>
            Rows(Encoding.UTF8.GetBytes("t,id,x,y\n" + string.Concat(order)));
        var random = new Random(1);

        Assert.Equal(100, Read(rows).Count);
        Assert.Equal(Read(rows), Read(rows.OrderBy(_ => random.Next())));
        Assert.Equal(Read(rows), Read(rows.OrderBy(row => row.Split(',')[1])));
        Assert.Equal(Read(rows), Read([.. rows, .. rows]));
    }

    [Fact]
    public void Two_recordings_of_one_target_are_not_sorted_into_each_other()
    {
        var rows = Enumerable.Range(0, 40).Select(row => $"{row % 20 + row / 20 * 0.5},{row},0\n");

        Assert.Contains(
            "two recordings",
            Assert.Throws<InputException>(() => Rows(Encoding.UTF8.GetBytes("t,x,y\n" + string.Concat(rows)))).Message
        );
    }

    [Theory]
    [InlineData(0, 0, 40)]
    [InlineData(0, 0.03, 40)]
    [InlineData(1.7e9, 0, 20)]
    public void A_radar_s_scans_follow_each_other_where_its_time_starts_again(double origin, double shift, int scans)
    {
        var rows = Enumerable.Range(0, 80).Select(row => $"{origin + row / 2 % 20 * 0.125 + row / 40 * shift},{row / 2},0\n");

        var read = Inputs.Read<Detections>("detections", scratch.Write("points.csv", "t,x,y\n" + string.Concat(rows))).Messages;

        Assert.Equal(
            Enumerable.Range(0, scans).Select(scan => (scan * 0.125, (double)scan)),
            read.Select(scan => (Math.Round(scan.Time - origin, 6), scan.Value.Items[0].X))
        );
    }

    [Fact]
    public void Tracks_are_written_with_all_that_is_known_of_them_and_read_back()
    {
        var node = new TracksWriter();
        Tracks tracks = new([
            new(1, 1, 2, 0.5, -0.5)
            {
                Z = 1.25,
                Covariance = new(2.5e-5, -0.01, 0.04),
                IsMoving = true,
            },
            new(2, 3, 4) { HasVelocity = false },
        ]);

        var csv = new NodeTest(node).Feed(node.In, StreamHeader.Empty, [tracks]).Run().Files["tracks.csv"];

        Assert.Equal(
            "t,id,x,y,vx,vy,z,xx,xy,yy,moving\n0.00000,1,1.00000,2.00000,0.50000,-0.50000,1.25000,2.5E-05,-0.01,0.04,1\n0.00000,2,3.00000,4.00000,,,,,,,\n",
            Encoding.UTF8.GetString(csv)
        );
        Assert.Equal(tracks.Items, Inputs.Read<Tracks>("tracks", scratch.Write("tracks.csv", csv)).Messages.Single().Value.Items);
        Assert.Equal(tracks.Items, Tracks.FromArrays(tracks.ToArrays()).Items);
    }

    [Fact]
    public void Names_serve_as_ids() =>
        Assert.Equal([-2, -1, -1], Rows("t,id,x,y\n0,Ann,0,0\n0,Bo,1,1\n1,Ann,0,0\n"u8.ToArray()).Select(row => row.Id));

    [Theory]
    [InlineData("t,x,y\n0,1,2\n\n1,one,2\n", "tracks.csv:4: x is 'one'")]
    [InlineData("t,x,y\n0,5,1,25,2\n", "tracks.csv:2: there are more cells")]
    [InlineData("t,x,y\n0,1,2\n0,3,4\n", "one target in two places")]
    [InlineData("t,x,X,y\n0,1,2,3\n", "several columns that mean 'x'")]
    [InlineData("t,x (px),y (px)\n0,1,2\n", "tracks.csv:1: x is in 'px'")]
    [InlineData("t (m),x,y\n0,1,2\n", "t is in 'm'")]
    [InlineData("t,x,y\n1,\"2,000\",2\n", "whether that is 2000 or 2.000")]
    [InlineData("0,1,2\n", "a table of 3 columns with no header")]
    public void An_ambiguous_table_names_the_cause(string text, string words) =>
        Assert.Contains(words, Assert.Throws<InputException>(() => Rows(Encoding.UTF8.GetBytes(text))).Message);

    private List<(double Time, int Id, double X, double Y)> Rows(byte[] content) =>
        [
            .. Inputs
                .Read<Tracks>("tracks", scratch.Write("tracks.csv", content))
                .Messages.SelectMany(instant => instant.Value.Items.Select(track => (instant.Time, track.Id, track.X, track.Y))),
        ];
}
