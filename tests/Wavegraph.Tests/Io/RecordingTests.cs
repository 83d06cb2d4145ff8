using System.Numerics;

namespace Wavegraph.Tests.Io;

public sealed class RecordingTests : IDisposable
{
    private const string ArraySite = """
        { "carrierHz": 2.61e9, "subcarriers": { "count": 11, "spacingHz": 10 }, "frameRateHz": 100, "area": { "x": [0, 1], "y": [0, 1] },
          "transmitters": [[0, 0, 1]], "receivers": [[1, 0, 1], [0, 1]], "truthOffset": 2 }
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Rows_are_put_in_antenna_order_whatever_the_card_chose()
    {
        int[] selections = [0b100100, 0b000110, 0b010010];
        byte[] Log(int radio) =>
            [
                .. selections.SelectMany(
                    (selection, i) =>
                        IntelLog.Record(
                            (uint)(2500 * i),
                            (row, _, _) => new(10, 10 * radio + ((selection >> (2 * row)) & 3)),
                            selection: selection
                        )
                ),
            ];

        var read = Inputs.Frames(Captures(IntelLog.Site(), Log(0), Log(1), Log(2)));

        Assert.Equal(3, read.Messages.Count);
        Assert.All(read.Messages, frame =>
            Assert.Equal(
                [0, 1, 2, 10, 11, 12, 20, 21, 22],
                Enumerable.Range(0, 9).Select(link => Math.Round(10 * frame.Value[link, 5].Imaginary / frame.Value[link, 5].Real))
            )
        );
        Assert.False(read.Header.Facts[Facts.CoherentOverTime]);
        Assert.Contains("count as starting together", read.Notes[0]);
    }

    [Theory]
    [InlineData("\"startOffset\": 0.1", false, 40, "by their \"startOffset\"")]
    [InlineData("", true, 40, "by the sender's sequence numbers")]
    [InlineData("", true, -300, "by the sender's sequence numbers")]
    [InlineData("\"startOffset\": 10", true, 4200, "by the sender's sequence numbers")]
    public void A_radio_that_started_at_another_time_is_aligned(string entry, bool withFrames, int later, string how)
    {
        var others = IntelLog.Numbered(4000, 1000 + Math.Max(later, 0), withFrames: withFrames);

        var read = Inputs.Frames(
            Captures(IntelLog.Site(entry), others, others, IntelLog.Numbered(4000 + later, 1000, clock: 77_000_000, withFrames))
        );

        var both = read.Messages.Where(frame => !frame.Value.IsLost(0) && !frame.Value.IsLost(8)).ToList();
        Assert.Equal(1000 + Math.Min(later, 0), both.Count);
        Assert.Equal(Math.Abs(later) / 400.0, both[0].Time, 1e-9);
        Assert.Contains(how, read.Notes[0]);
    }

    [Fact]
    public void Captures_that_do_not_overlap_raise_a_warning()
    {
        Assert.Contains(
            "do not overlap",
            Assert.Single(Inputs.Frames(Captures(IntelLog.Site("\"startOffset\": 60"), Log(0), Log(1), Log(2))).Warnings)
        );
    }

    [Theory]
    [InlineData("5.24e9", "5.24", "\"carrierHz\" is 5.24. Give a number from 1E+06")]
    [InlineData("[6, 7, 8]", "[6, 7]", "lists 2 receivers for rx2.dat, whose packets have 3 antennas (A, B, C)")]
    [InlineData("[6, 7, 8]", "[7, 8, 9]", "names receiver 9, and there are 9")]
    [InlineData("[6, 7, 8]", "[5, 7, 8]", "names receiver 5 twice")]
    [InlineData("[[0, 0, 1]]", "[[0, 0, 1], [1, 1, 1]]", "links 2 transmit antennas to rx0.dat, whose packets have 1 stream")]
    [InlineData("[[0, 0, 1]]", "[[0, 0, 1, 5]]", "\"transmitters[0]\" has 4 numbers")]
    [InlineData("rx1.dat", "rx9.dat", "names the capture rx9.dat, which is not in")]
    [InlineData("\"radios\": [", "\"radios\": ", "site.json:5: this is not JSON")]
    public void A_site_that_disagrees_with_itself_or_its_captures_gets_one_sentence(string right, string wrong, string words)
    {
        var log = IntelLog.Numbered(0, 5);

        Assert.Contains(
            words,
            Assert.Throws<InputException>(() => Inputs.Frames(Captures(IntelLog.Site().Replace(right, wrong), log, log, log))).Message
        );
    }

    [Fact]
    public void The_captures_own_rate_stands_over_a_wrong_one_and_a_misspelt_key_is_named()
    {
        var read = Inputs.Frames(Captures(IntelLog.Site().Replace("400,", "100, \"targetHieght\": 2,"), Log(0), Log(1), Log(2)));

        Assert.Equal(400, read.Header.Rate);
        Assert.Collection(
            read.Warnings,
            key => Assert.Contains("Did you mean 'targetHeight'?", key),
            rate => Assert.Contains("the captures have 400", rate)
        );
    }

    [Fact]
    public void An_array_recording_gives_its_frames_times_readings_truth_and_calibration()
    {
        WriteArray(".");
        WriteArray("calibration");
        scratch.Write("time.npy", Inputs.Npy(NdArray.Of([0.5, 0.51, 0.53])));
        scratch.Write("clock.npy", Inputs.Npy(NdArray.Of([1.0, 2, 3, 4, 5, 6], 3, 2)));
        scratch.Write("truth.csv", "t,id,x,y\n0,1,0.5,0.25\n");
        scratch.Write("route.csv", "x,y\n0,0\n1,1\n");
        scratch.Write("calibration/truth.csv", "t,id,x,y\n0,1,0,0\n1,1,1,0\n2,1,2,0\n");

        var (frames, truth) = (Inputs.Frames(scratch.Folder), Inputs.Read<Tracks>("truth", scratch["site.json"]));
        var references = Inputs.Read<ReferencePoint>("calibration", scratch.Folder).Messages;

        Assert.Equal([0.5, 0.51, 0.53], frames.Messages.Select(frame => frame.Time));
        Assert.Equal(new Complex(2, 110), frames.Messages[2].Value[1, 10]);
        Assert.Equal([5, 6], frames.Messages[2].Value.Clocks.ToArray());
        Assert.Equal(Enumerable.Range(-5, 11).Select(i => 10.0 * i), frames.Header.GetSite().OffsetsHz);
        Assert.False(frames.Header.Facts[Facts.EvenlySampled]);
        Assert.Equal((2, 0.25), (truth.Messages[0].Time, truth.Messages[0].Value.Items[0].Y));
        Assert.Equal(2, truth.Header.FindPart<Route>()!.Points.Count);
        Assert.Equal((new Point3(2, 0, 1), 2), (references[2].Value.Position, references[2].Value.Frame[0, 0].Real));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void A_link_of_NaN_is_lost_and_a_lone_NaN_is_damage_in_CSI_and_a_missed_reading_in_signal_strength(double imaginary)
    {
        WriteArray(".", (frame, link, subcarrier) => frame == 1 && (link == 1 || subcarrier == 0) ? Complex.NaN : new(1, imaginary));

        var read = Inputs.Frames(scratch.Folder);

        Assert.Equal(
            (false, true, Complex.Zero),
            (read.Messages[1].Value.IsLost(0), read.Messages[1].Value.IsLost(1), read.Messages[1].Value[0, 0])
        );
        Assert.Equal(imaginary, read.Warnings.Count(warning => warning.Contains("1 value")));
        Assert.Equal(1 - imaginary, read.Notes.Count(note => note.Contains("1 missed reading")));
    }

    [Fact]
    public void An_infinite_part_is_zero_wherever_it_lies_in_a_frame()
    {
        for (var place = 0; place < 22; place++)
        {
            var infinite = place % 3 == 0 ? new Complex(1, double.PositiveInfinity) : new(double.NegativeInfinity, 1);
            WriteArray(".", (frame, link, subcarrier) => frame == 1 && 11 * link + subcarrier == place ? infinite : 1);

            Assert.Equal(Complex.Zero, Inputs.Frames(scratch.Folder).Messages[1].Value[place / 11, place % 11]);
        }
    }

    [Fact]
    public void A_cut_array_gives_its_whole_frames()
    {
        WriteArray(".");
        scratch.Write("csi.npy", File.ReadAllBytes(scratch["csi.npy"])[..^5]);

        var read = Inputs.Frames(scratch.Folder);

        Assert.Equal(2, read.Messages.Count);
        Assert.Contains("2 of its 3 frames", Assert.Single(read.Warnings));
    }

    [Fact]
    public void Arrays_that_do_not_fit_are_refused()
    {
        string Refusal(string name, byte[] content)
        {
            WriteArray(".");
            scratch.Write(name, content);
            return Assert.Throws<InputException>(() => Inputs.Frames(scratch.Folder)).Message;
        }

        Assert.Contains(
            "is complex [3, 11, 2], and site.json has 2 links and 11 subcarriers",
            Refusal("csi.npy", Inputs.Npy(3, 11, 2, (_, _, _) => 1))
        );
        Assert.Contains("not a whole NumPy array", Refusal("csi.npy", "hello"u8.ToArray()));
        Assert.Contains("does not match csi.npy", Refusal("time.npy", Inputs.Npy(NdArray.Of([0.0, 1]))));
        Assert.Contains("never decrease", Refusal("time.npy", Inputs.Npy(NdArray.Of([0.0, 2, 1]))));
    }

    private void WriteArray(string folder, Func<int, int, int, Complex>? value = null)
    {
        scratch.Write($"{folder}/site.json", ArraySite);
        scratch.Write(
            $"{folder}/csi.npy",
            Inputs.Npy(3, 2, 11, value ?? ((frame, link, subcarrier) => new(frame, 100 * link + subcarrier)))
        );
    }

    private string Captures(string site, params byte[][] logs)
    {
        foreach (var (index, log) in logs.Index())
            scratch.Write($"rx{index}.dat", log);
        scratch.Write("site.json", site);
        return scratch.Folder;
    }

    private static byte[] Log(int radio) => IntelLog.Numbered(radio, 50);
}
