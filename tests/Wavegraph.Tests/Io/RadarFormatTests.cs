using System.Text;

namespace Wavegraph.Tests.Io;

/// <summary>Six scans, 50 ms apart, as radars' tools save them. Point k of scan s is at (k / 4, 2 + s / 8, 0), and moves at 0.5 m/s.</summary>
public sealed class RadarFormatTests : IDisposable
{
    private const int Scans = 6,
        Points = 4;
    private const long Epoch = 1_700_000_000;

    private static readonly Dictionary<string, string> Logs = new()
    {
        ["rostopic's CSV"] = Rows("%time,field.header.stamp,field.point_id,field.x,field.y,field.z,field.velocity\n", (s, k, x, y) =>
            $"1,{Epoch}{50_000_000 * s + 14_000 * k:000000000},{k},{x},{y},0,0.5\n"
        ),
        ["rostopic's text"] = Rows("", (s, k, x, y) =>
            $"header: \n  stamp: \n    secs: {Epoch}\n    nsecs: {50_000_000 * s + 14_000 * k}\n  frame_id: \"radar\"\npoint_id: {k}\nx: {x}\ny: {y}\nz: 0\nvelocity: 0.5\n---\n"
        ),
        ["a stamp on each point"] = Rows("timestamp,x,y,z,v\n", (s, k, x, y) => $"{1000 * Epoch + 50 * s + k / 2},{x},{y},0,0.5\n"),
        ["a date in columns"] = Rows("Frame #,# Obj,X,Y,Z,Doppler,y,m,d,h,m,s\n", (s, k, x, y) =>
            $"{s},4,{x},{y},0,0.5,2021,3,4,5,6,{7 + 0.05 * s + 0.003 * k:0.0000}\n"
        ),
        ["centimetres"] = Rows("t,x,y,z,doppler\n", (s, _, x, y) => $"{s / 20.0},{100 * x},{100 * y},0,0.5\n"),
        ["TI's replay"] =
            $$"""{"cfg": ["sensorStart"], "data": [{{EachScan(s => $$"""{"frameData": {"frameNum": {{s}}, "pointCloud": [{{EachPoint(k => $"[{k / 4.0}, {2 + s / 8.0}, 0, 0.5, 12, 0, 255]")}}]}, "timestamp": {{1000 * Epoch + 50 * s}} }""", ",\n")}}]}""",
        ["a list a coordinate"] =
            "time;x;y;z;doppler\n"
            + EachScan(
                s => $"{s / 20.0};[{EachPoint(k => k / 4.0)}];[{EachPoint(_ => 2 + s / 8.0)}];[0 0 0 0];[{EachPoint(_ => 0.5)}]",
                "\n"
            ),
    };

    private readonly Scratch scratch = new();

    public static TheoryData<string> Forms => [.. Logs.Keys];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Forms))]
    public void Every_log_gives_the_same_scans(string form)
    {
        AssertScans(Read(Encoding.UTF8.GetBytes(Logs[form])));
        AssertScans(Read([.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(Logs[form].Replace("\n", "\r\n"))]));
        Mutations.Survive(Encoding.UTF8.GetBytes(Logs[form]), bytes => Read(bytes), trials: 30);
    }

    [Theory]
    [InlineData(1, 1e-6)]
    [InlineData(301, 1e-6)]
    [InlineData(1000, 1e-6)]
    [InlineData(1020, 0.02)]
    public void A_TI_radar_s_serial_output_takes_its_rate_from_the_profile_beside_it(int type, double tolerance)
    {
        byte[] file = [9, 9, .. Enumerable.Range(0, Scans).SelectMany(scan => TiFrame(scan, type)), .. TiFrame(Scans, type)[..50]];
        Assert.Contains("source.scanRate=HZ", Assert.Throws<InputException>(() => Read(file)).Message);
        scratch.Write("profile.cfg", "sensorStop\nframeCfg 0 2 16 0 50 1 0\n");

        AssertScans(Read(file), tolerance);
        Mutations.Survive(file, bytes => Read(bytes), trials: 30);
    }

    private static string EachScan(Func<int, string> scan, string separator) =>
        string.Join(separator, Enumerable.Range(0, Scans).Select(scan));

    private static string EachPoint(Func<int, object> point) => string.Join(", ", Enumerable.Range(0, Points).Select(point));

    private static string Rows(string header, Func<int, int, double, double, string> row) =>
        header + EachScan(s => string.Concat(Enumerable.Range(0, Points).Select(k => row(s, k, k / 4.0, 2 + s / 8.0))), "");

    private static byte[] TiFrame(int scan, int type)
    {
        static IEnumerable<byte> Floats(params double[] values) => values.SelectMany(value => BitConverter.GetBytes((float)value));
        static IEnumerable<byte> Shorts(params double[] values) =>
            values.SelectMany(value => BitConverter.GetBytes((short)Math.Round(value)));
        static IEnumerable<byte> Words(params int[] values) => values.SelectMany(BitConverter.GetBytes);
        IEnumerable<byte> Point(double x, double y) =>
            type switch
            {
                1 => Floats(x, y, 0, 0.5),
                301 => Shorts(8 * x, 8 * y, 0, 2, 0),
                1000 => Floats(double.Hypot(x, y), Math.Atan2(x, y), 0, 0.5),
                _ => Shorts(256 * Math.Round(100 * Math.Atan2(x, y)), 2, 4000 * double.Hypot(x, y), 0),
            };
        byte[] block =
        [
            .. type == 301 ? Floats(0.125, 0.25, 1, 1, 0)
            : type == 1020 ? Floats(0.01, 0.01, 0.25, 0.00025, 1)
            : [],
            .. Enumerable.Range(0, Points).SelectMany(k => Point(k / 4.0, 2 + scan / 8.0)),
        ];
        return
        [
            2,
            1,
            4,
            3,
            6,
            5,
            8,
            7,
            .. Words(0x03050004, 60 + block.Length, 0xA6843, scan, 0, Points, 2, 0, 6, 4, 0, type, block.Length),
            .. block,
        ];
    }

    private static void AssertScans(List<Timed<Detections>> scans, double tolerance = 1e-6)
    {
        Assert.Equal(
            Enumerable.Range(0, Scans).Select(s => (s / 20.0, Points)),
            scans.Select(scan => (Math.Round(scan.Time - scans[0].Time, 5), scan.Value.Items.Count))
        );
        Assert.All(scans.Index(), scan =>
            Assert.All(scan.Item.Value.Items.Index(), point =>
                Assert.InRange(
                    new Point3(point.Item.X, point.Item.Y, point.Item.Z).DistanceTo(
                        new(point.Index / 4.0, 2 + scan.Index / 8.0, point.Item.Doppler - 0.5)
                    ),
                    0,
                    tolerance
                )
            )
        );
    }

    private List<Timed<Detections>> Read(byte[] file) => Inputs.Read<Detections>("detections", scratch.Write("log", file)).Messages;
}
