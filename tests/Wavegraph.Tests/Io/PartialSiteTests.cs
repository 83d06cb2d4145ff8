namespace Wavegraph.Tests.Io;

public sealed class PartialSiteTests : IDisposable
{
    private const string Area = """ "area": { "x": [0, 5], "y": [0, 5] }, """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_rate_alone_times_an_array_and_the_rest_is_asked_for_by_whoever_needs_it()
    {
        var array = scratch.Write("a.npy", Inputs.Npy(3, 2, 30, (frame, _, _) => frame));

        var read = Inputs.Frames(array, Site(""" "frameRateHz": 50 """));

        Assert.Equal([0, 0.02, 0.04], read.Messages.Select(frame => frame.Time));
        Assert.Empty(read.Warnings);
        Assert.Contains("needs \"receivers\"", Assert.Throws<InputException>(read.Header.GetSite).Message);
        var placed = Inputs.Frames(array, Site(""" "frameRateHz": 50, "receivers": [[0, 0], [1, 0]] """));
        Assert.Contains("needs \"subcarriers\"", Assert.Throws<InputException>(placed.Header.GetSite).Message);
    }

    [Fact]
    public void A_capture_gives_its_own_carrier_and_an_area_is_missed_only_where_it_is_used()
    {
        var header = Inputs.Frames(scratch.Write("a.csv", VendorFiles.Of("esp32", 5)), Site(""" "receivers": [[1, 2]] """)).Header;

        var site = StreamHeader.FromJson(header.ToJson()).GetSite();

        Assert.Equal((2.437e9, null), (site.CarrierHz, site.KnownArea));
        Assert.Contains("needs \"area\"", Assert.Throws<InputException>(() => site.Area).Message);
    }

    [Fact]
    public void Captures_need_no_places_to_be_joined()
    {
        scratch.Write("a.dat", IntelLog.Numbered(0, 20));
        scratch.Write("b.dat", IntelLog.Numbered(1, 20));

        var read = Inputs.Frames(Site(""" "radios": [{ "capture": "a.dat" }, { "capture": "b.dat" }] """));

        Assert.Equal((6, 30), read.Header.GetFrameShape());
        Assert.DoesNotContain(Enumerable.Range(0, 6), read.Messages[5].Value.IsLost);
    }

    [Fact]
    public void A_graph_of_points_takes_an_area_alone_and_one_of_Doppler_names_the_key_that_it_misses()
    {
        var points = scratch.Write("points.csv", "t,x,y\n0,1,2\n0.1,1,2\n");
        for (var radio = 0; radio < 3; radio++)
            scratch.Write($"walk/rx{radio}.dat", IntelLog.Numbered(radio, 20));
        scratch.Write("walk/site.json", IntelLog.Site().Replace("\"carrierHz\": 5.24e9,", ""));

        Command.Wavegraph("run", "point-cloud", "--input", points, "--site", Site(Area), "--out", scratch["out"]).Succeeded();
        Command.Wavegraph("validate", "wifi-doppler", "--input", scratch["walk"]).WasRefused("needs \"carrierHz\"");
    }

    private string Site(string keys) => scratch.Write("site.json", $"{{{keys}}}");
}
