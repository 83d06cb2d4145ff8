namespace Wavegraph.Tests.Peers;

/// <summary>Against Stone Soup 1.8's answers for 80 scans of three people among false points.</summary>
public class StoneSoupTests
{
    private readonly StoneSoupCase peer = new(File.ReadAllText(Repository.PathOf("tests/Wavegraph.Tests/Peers/stone-soup.json")));

    [Fact]
    public void The_Kalman_tracker_has_the_same_tracks_in_every_scan_to_a_micrometre()
    {
        var (ours, theirs) = (peer.Ours("kalman", peer.Detections), peer.Theirs("kalman"));

        Assert.Equal(theirs.Select(scan => scan.Value.Items.Count), ours.Select(scan => scan.Value.Items.Count));
        Assert.InRange(Gaps(ours, theirs).Max(), 0, 1e-6);
    }

    // The two merge their components by different rules.
    [Fact]
    public void The_GM_PHD_filter_counts_the_same_targets_and_places_them_within_centimetres()
    {
        var (ours, theirs) = (peer.Ours("gmPhd", peer.Detections), peer.Theirs("gmPhd"));

        Assert.Equal(theirs.Select(scan => scan.Value.Items.Count), ours.Select(scan => scan.Value.Items.Count));
        var gaps = Gaps(ours, theirs);
        Assert.InRange(gaps[gaps.Count / 2], 0, 0.001);
        Assert.InRange(gaps[^1], 0, 0.02);
    }

    [Theory]
    [InlineData("kalman")]
    [InlineData("gmPhd")]
    public void OSPA_and_GOSPA_of_its_tracks_agree_to_the_five_decimals_that_we_write(string tracker)
    {
        var ours = StoneSoupCase.Score(peer.Theirs(tracker), peer.Truth);

        Assert.Equal(peer.Figure(tracker, "ospa"), (double)ours["ospa"], 1e-5);
        Assert.Equal(peer.Figure(tracker, "gospa"), (double)ours["gospa"], 1e-5);
    }

    private static List<double> Gaps(IEnumerable<Timed<Tracks>> ours, IEnumerable<Timed<Tracks>> theirs) =>
        [
            .. ours.Zip(theirs)
                .SelectMany(scan =>
                    scan.Second.Value.Items.Select(track =>
                        scan.First.Value.Items.Min(own => double.Hypot(own.X - track.X, own.Y - track.Y))
                    )
                )
                .Order(),
        ];
}
