using System.Text;

namespace Wavegraph.Tests.Io;

/// <summary>One walk as each system exports it: at (1, 2) and 0.02 s later at (1.5, 2.25), 1.75 m high.</summary>
public sealed class TruthFormatTests : IDisposable
{
    private const string Motive =
            """
                Format Version,1.23,Capture Frame Rate,100.000000,Export Frame Rate,50.000000,Rotation Type,Quaternion,Length Units,Centimeters

                ,Type,Rigid Body,Rigid Body,Rigid Body,Rigid Body,Rigid Body,Rigid Body,Rigid Body,Rigid Body,Marker,Marker,Marker
                ,Name,hat,hat,hat,hat,hat,hat,hat,hat,Unlabeled 7,Unlabeled 7,Unlabeled 7
                ,ID,1,1,1,1,1,1,1,1,7,7,7
                ,,Rotation,Rotation,Rotation,Rotation,Position,Position,Position,Mean Marker Error,Position,Position,Position
                Frame,Time (Seconds),X,Y,Z,W,X,Y,Z,,X,Y,Z
                0,0.000000,0,0.6,0,0.8,100,175,-200,0.1,9,9,9
                1,0.020000,0,0.6,0,0.8,150,175,-225,0.1,,,
                """,
        ViconMarkers =
            """
                Devices
                1000
                ,,Plate - Force,,
                Frame,Sub Frame,Fx,Fy,Fz
                ,,N,N,N
                1,0,1,2,3

                Trajectories
                50
                ,,Ann:LFHD,,,Ann:RFHD,,,*3,,,
                Frame,Sub Frame,X,Y,Z,X,Y,Z,X,Y,Z
                ,,mm,mm,mm,mm,mm,mm,mm,mm,mm
                1,0,900,2000,1750,1100,2000,1750,9,9,9
                2,0,,,,1500,2250,1750,,,

                Segments
                50
                """,
        Qualisys = "NO_OF_FRAMES\t2\nNO_OF_CAMERAS\t8\nFREQUENCY\t50\nANALOG_FREQUENCY\t1000\nDESCRIPTION\t--\n";

    private static readonly Dictionary<string, string> Exports = new()
    {
        ["Motive"] = Motive,
        ["Vicon's markers"] = ViconMarkers,
        ["Vicon's objects"] =
            "Objects\n50\n,,Global Angle hat:hat,,,,,,\nFrame,Sub Frame,RX,RY,RZ,TX,TY,TZ\n,,rad,rad,rad,mm,mm,mm\n1,0,0,0,3,1000,2000,1750\n2,0,0,0,3,1500,2250,1750\n",
        ["Qualisys' markers"] =
            Qualisys + "MARKER_NAMES\tleft\tright\n900\t2000\t1750\t1100\t2000\t1750\n1500\t2250\t1750\t0.000\t0.000\t0.000\n",
        ["Qualisys' bodies"] =
            Qualisys
            + "BODY_NAMES\that\n\nFrame\tTime\that X\tY\tZ\tRoll\tPitch\tYaw\t\n1\t0.00000\t1000.000\t2000.000\t1750.000\t1\t2\t3\t\n2\t0.02000\t1500.000\t2250.000\t1750.000\t1\t2\t3\t\n",
        ["TUM"] =
            "# ground truth trajectory\n# timestamp tx ty tz qx qy qz qw\n1700000000.00 1 2 1.75 0 0.6 0 0.8\n1700000000.02 1.5 2.25 1.75 0 0.6 0 0.8\n",
        ["TUM with no header"] = "1.7e9 1 2 1.75 0 0.6 0 0.8\n1700000000.02 1.5 2.25 1.75 0 0.6 0 0.8\n",
        ["EuRoC"] =
            "#timestamp, p_RS_R_x [m], p_RS_R_y [m], p_RS_R_z [m], q_RS_w [], q_RS_x [], q_RS_y [], q_RS_z [], v_RS_R_x [m s^-1], v_RS_R_y [m s^-1]\n1700000000000000000,1,2,1.75,1,0,0,0,9,9\n1700000000020000000,1.5,2.25,1.75,1,0,0,0,9,9\n",
        ["rostopic"] =
            "%time,field.header.stamp,field.pose.orientation.x,field.pose.orientation.y,field.pose.position.x,field.pose.position.y,field.pose.position.z\n1700000000000000000,0,0,1,1,2,1.75\n1700000000020000000,0,0,1,1.5,2.25,1.75\n",
        ["ISO 8601"] = "DateTime,PosX,PosY,PosZ\n2025-01-01T00:59:59.99+01:00,1,2,1.75\n2025-01-01T00:00:00.010Z,1.5,2.25,1.75\n",
        ["spaces and units"] = "time (ms) x (cm) y (cm) z (m)\n0 100 200 1.75\n20 150 225 1.75\n",
        ["a title"] = "Walk at 50 Hz (units: mm)\nframe,x,y,z\n0,1000,2000,1750\n1,1500,2250,1750\n",
        ["JSON lines"] =
            """{"stamp": 0, "position": {"x": 1, "y": 2, "z": 1.75}}"""
            + "\n"
            + """{"stamp": 0.02, "position": {"x": 1.5, "y": 2.25, "z": 1.75}}""",
    };

    private readonly Scratch scratch = new();

    public static TheoryData<string> Systems => [.. Exports.Keys];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Systems))]
    public void Every_export_gives_the_same_walk(string system)
    {
        var text = Exports[system];

        AssertWalk(Truth(text));
        AssertWalk(Truth([.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(text.Replace("\n", "\r\n"))]));
        if (text.Contains(',') && system != "JSON lines")
            AssertWalk(Truth(text.Replace(',', ';')));
    }

    [Theory]
    [InlineData("Motive")]
    [InlineData("Vicon's markers")]
    [InlineData("Qualisys' markers")]
    [InlineData("EuRoC")]
    public void An_export_that_was_cut_or_changed_gives_truth_or_a_clear_error(string system) =>
        Mutations.Survive(Encoding.UTF8.GetBytes(Exports[system]), bytes => Truth(bytes), trials: 60);

    [Theory]
    [InlineData(
        "n,east,up,south\n0,100,175,-200\n1,150,175,-225\n",
        "TimeColumn=n",
        "Rate=50",
        "XColumn=east",
        "YColumn=up",
        "ZColumn=south",
        "Up=y",
        "LengthUnit=cm"
    )]
    [InlineData("0,7,1,2,1.75,\n20,7,1.5,2.25,1.75,\n", "TimeColumn=1", "TimeUnit=ms", "XColumn=3", "YColumn=4", "ZColumn=5")]
    [InlineData("t,cat_x,cat_y,ann_x,ann_y,ann_z\n0,9,9,1,2,1.75\n0.02,9,9,1.5,2.25,1.75\n", "Body=Ann")]
    public void Columns_units_and_a_body_can_be_named(string text, params string[] settings) =>
        AssertWalk(Truth(text, [.. settings.Select(setting => $"source.truth{setting}")]));

    [Theory]
    [InlineData("t,x1,y1,x2,y2\n0,1,2,5,6\n")]
    [InlineData("t,name,x,y\n0,Ann,1,2\n0,Bo,5,6\n")]
    [InlineData(Qualisys + "MARKER_NAMES\tAnn\tBo\n1\t0\t1000\t2000\t1\t5000\t6000\t1\n")]
    public void Several_bodies_are_several_targets(string text) =>
        Assert.Equal([(1, 2), (5, 6)], Truth(text)[0].Value.Items.Select(track => (track.X, track.Y)).Order());

    [Theory]
    [InlineData(
        "t,east,north\n0,1,2\n",
        "a table with the columns t, east, north. It has no columns 'x' and 'y'. Name its own with --set source.truthXColumn=NAME"
    )]
    [InlineData("frame,id,x,y\n0,1,1,2\n", "'frame' counts frames: give their rate with --set source.truthRate=HZ")]
    [InlineData("t,x,y\n01/02/2025 10:00:00,1,2\n", "which is no time")]
    [InlineData("t,x,y\n1e300,1,2\n", "larger than any time or place")]
    public void What_cannot_be_told_is_asked_for(string text, string words) =>
        Assert.Contains(words, Assert.Throws<InputException>(() => Truth(text)).Message);

    [Fact]
    public void A_row_that_never_ends_is_the_user_s_mistake()
    {
        var table = scratch.Write("truth.csv", $"t,x,y\n0,1,2\n1,\"{new string('1', 40 << 20)}");

        Command.Wavegraph("score", table, table).WasRefused("truth.csv:3: this row never ends");
    }

    [Fact]
    public void Truth_in_Unix_time_meets_a_capture_by_its_wall_clock()
    {
        var (capture, truth) = (scratch.Write("a.pcap", VendorFiles.Of("nexmon", 3)), scratch.Write("truth", "t,x,y\n1700000002.5,1,2\n"));

        Assert.Equal(2.5, Inputs.Read<Tracks>("truth", capture, null, $"source.truthFile={truth}").Messages[0].Time, 1e-6);
    }

    private static void AssertWalk(List<Timed<Tracks>> walk) =>
        Assert.Equal(
            [0, 1, 2, 1.75, 0.02, 1.5, 2.25, 1.75],
            walk.SelectMany(instant =>
                    instant.Value.Items.SelectMany(track => new[] { instant.Time - walk[0].Time, track.X, track.Y, track.Z })
                )
                .Select(value => Math.Round(value, 5))
        );

    private List<Timed<Tracks>> Truth(string text, params string[] settings) => Truth(Encoding.UTF8.GetBytes(text), settings);

    private List<Timed<Tracks>> Truth(byte[] file, params string[] settings) =>
        Inputs
            .Read<Tracks>(
                "truth",
                scratch.Write("tracks.csv", "t,x,y\n0,0,0\n"),
                null,
                [$"source.truthFile={scratch.Write("truth", file)}", .. settings]
            )
            .Messages;
}
