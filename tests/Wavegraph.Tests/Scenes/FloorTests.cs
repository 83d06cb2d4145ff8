using System.Text;
using Wavegraph.Formats;
using Wavegraph.Scenes;

namespace Wavegraph.Tests.Scenes;

/// <summary>A site's polygon, walls, doors and zones.</summary>
public sealed class FloorTests
{
    private const string Flat = """
        { "carrierHz": 5e9, "frameRateHz": 100, "transmitters": [[1, 1]], "receivers": [[5, 1]],
          "area": { "polygon": [[0, 0], [6, 0], [6, 2], [2, 2], [2, 6], [0, 6], [0, 0]] },
          "walls": [{ "points": [[3, 0], [3, 2]], "lossDb": 20 }],
          "doors": [{ "name": "kitchen", "from": [3, 1.2], "to": [3, 1.9] }],
          "zones": [{ "name": " sofa ", "polygon": [[0, 4], [2, 4], [2, 6]] }] }
        """;

    [Fact]
    public void They_are_read_and_outlast_a_stored_header_and_a_written_site()
    {
        var header = StreamHeader.Empty.WithFramesOf(Read(Flat).ToSite("site.json") with { OffsetsHz = [0] });
        var written = new MemoryStream();
        SiteWriter.Write(written, header);

        foreach (
            var site in new[]
            {
                StreamHeader.FromJson(header.ToJson()).GetSite(),
                Read(Encoding.UTF8.GetString(written.ToArray())).ToSite(""),
            }
        )
        {
            Assert.Equal((6, 6, 6), (site.Area.Width, site.Area.Depth, site.Area.Corners.Count));
            Assert.Equal((true, true, false), (site.Area.Contains(5, 1), site.Area.Contains(2, 4), site.Area.Contains(4, 4)));
            Assert.Equal(new("kitchen", new(3, 1.2, 0), new(3, 1.9, 0)), Assert.Single(site.Doors));
            Assert.Equal(("sofa", true, 20), (site.Zones[0].Name, site.Zones[0].Outline.Contains(1.5, 4.5), site.Walls[0].LossDb));
        }
    }

    [Theory]
    [InlineData(5, 1, 0.1)]
    [InlineData(5, 2, 1)]
    [InlineData(2.5, 1, 1)]
    [InlineData(3, 1, 1)]
    public void A_wall_weakens_a_ray_that_crosses_it_outside_a_door(double x, double y, double left) =>
        Assert.Equal(left, new Partitions(Read(Flat).ToSite("")).Passing(new(1, 1, 1), new(x, y, 1)), tolerance: 1e-12);

    [Fact]
    public void The_simulated_direct_path_loses_the_wall_s_decibels_and_a_shape_is_walked_within_the_area()
    {
        var room = new Room
        {
            WallReflection = 0,
            FloorReflection = 0,
            Furniture = 0,
        };
        var world = new World(
            new()
            {
                Seconds = 10,
                Room = room,
                Walkers = [new() { Shape = Shape.Circle }],
            },
            Read(Flat),
            "",
            ""
        );
        var (real, imaginary) = (new float[30], new float[30]);

        new Channel(world).Respond(real, imaginary);

        Assert.Equal(0.1 / 4, double.Hypot(real[0], imaginary[0]), tolerance: 1e-5);
        Assert.All(Enumerable.Range(0, 100).Select(step => world.Walks[0].At(step / 10.0)!.Value.Position), at =>
            Assert.True(world.Site.Area.Contains(at.X, at.Y))
        );
    }

    [Theory]
    [InlineData("[6, 0], [6, 2]", "[6, 2], [6, 0]", "the sides of \"area.polygon\" cross")]
    [InlineData("[2, 4], [2, 6]]", "[1, 4], [2, 4]]", "\"zones[0].polygon\" encloses nothing")]
    [InlineData("[6, 0]", "[6, 0, 5]", "\"area.polygon[1]\" has 3 numbers")]
    [InlineData("{ \"polygon\"", "{ \"x\": [0, 6], \"polygon\"", "Keep one form")]
    [InlineData("[3, 1.9]", "[3, 1.2]", "has no width")]
    [InlineData("\"zones\": [", "\"zones\": [{ \"name\": \"Sofa\", \"polygon\": [[0, 0], [1, 0], [1, 1]] }, ", "a name of its own")]
    public void A_shape_that_cannot_be_is_refused_by_its_key(string good, string bad, string reason) =>
        Assert.Contains(reason, Assert.Throws<InputException>(() => Read(Flat.Replace(good, bad)).ToSite("site.json")).Message);

    private static SiteFile Read(string text) =>
        new JsonFile("site.json", Assert.Fail).Read<SiteFile>(new MemoryStream(Encoding.UTF8.GetBytes(text)));
}
