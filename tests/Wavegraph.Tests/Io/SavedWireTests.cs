using System.Reflection;
using Wavegraph.Formats;
using Wavegraph.Io.Wires;

namespace Wavegraph.Tests.Io;

public sealed class SavedWireTests : IDisposable
{
    private static readonly string[] Plugins = [Path.Combine(Command.ToolFolder, "plugins")];
    private static readonly CsiFrame Frame = CsiFrame.Create(2, 3, (link, subcarrier) => new(link, subcarrier - 0.1));
    private static readonly CsiPacket Packet = new()
    {
        Csi = Frame,
        Antennas = [2, 0],
        OffsetsHz = [-1, 0, 1],
        Scale = 0.3,
        Sequence = 7,
        Sender = 1L << 40,
        Radio = 1,
    };

    private static readonly Dictionary<string, IStorable[]> Samples = new()
    {
        ["frames"] = [Frame, Frame.WithReadings([1e9 + 1e-6, 2], [3, float.NaN]), Frame],
        ["packets"] = [Packet, Packet with { Csi = Sites.Frame(1), Antennas = [1], OffsetsHz = [0], Sequence = null, Sender = null }],
        ["windows"] = [new CsiWindow([Frame, Frame], 0.01)],
        ["reference-points"] = [new ReferencePoint(Frame, new(1, 2, 3))],
        ["spectra"] = [new Spectrum(new float[] { 1, 2, 3, float.NaN }, [2, 2])],
        ["detections"] = [new Detections([]), new Detections([new(1, 2), new(3, 4, 5, 6, 7)]), new Detections([new(8, 9)])],
        ["tracks"] = [new Tracks([new(4, 1, 2, 3, 4) { Z = 5, Covariance = new(6, 7, 8) }, new(9, 0, 0)]), new Tracks([])],
        ["metrics"] =
        [
            new Metrics("error (m)", new Dictionary<string, double> { ["é"] = 1, ["b"] = 2 }),
            new Metrics("", new Dictionary<string, double>()),
        ],
    };

    private readonly Scratch scratch = new();

    public static TheoryData<string> PortTypes => [.. Samples.Keys];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(PortTypes))]
    public void A_wire_comes_back_as_it_was_saved(string portType)
    {
        var site = Sites.WithLinks(2) with
        {
            OffsetsHz = portType == "spectra" ? [0, 1] : [-1, 0, 1],
            Radios = [new([0, 1]) { Mac = "02:00:00:00:00:01" }],
        };
        var header = site.Header(3).WithFact(Facts.StaticRemoved, false) with { PortType = portType };

        var (loaded, messages) = Load(Save(header, Samples[portType]));

        Assert.Equal(
            Samples[portType].Select((message, index) => (index / 3.0, Text(message))),
            messages.Select(message => (message.Time, Text((IStorable)message.Value)))
        );
        Assert.Equal(header.ToJson(), loaded.WithPart(loaded.GetSite()).ToJson());
    }

    [Fact]
    public void A_wire_with_no_messages_comes_back_empty() => Assert.Empty(Load(Save(new() { PortType = "tracks" }, [])).Messages);

    [Fact]
    public void A_damaged_wire_gives_data_or_a_clear_error()
    {
        var whole = File.ReadAllBytes(Save(Sites.WithLinks(2).Header(3) with { PortType = "tracks" }, Samples["tracks"]));
        var random = new Random(1);
        for (var trial = 0; trial < 150; trial++)
        {
            var damaged = whole[..(trial % 10 == 0 ? random.Next(1, whole.Length) : whole.Length)];
            damaged[random.Next(damaged.Length)] = (byte)random.Next(256);

            var error = Record.Exception(() =>
                Inputs.Read<Tracks>("tracks", scratch.Write("damaged.npz", damaged)).Header.FindPart<Site>()
            );

            Assert.True(error is null or InputException, error?.ToString());
        }
    }

    [Fact]
    public void NumPy_opens_it()
    {
        const string Script = """
            import json, sys, numpy
            frames, points = numpy.load(sys.argv[1]), numpy.load(sys.argv[2])
            print(frames['csi'].shape, frames['csi'][2, 1, 1], frames['time'][2], json.loads(frames['header.json'])['rate'], points['points'][:, 0], points['points.shapes'][:, 0])
            """;
        var header = (Sites.WithLinks(2) with { OffsetsHz = [-1, 0, 1] }).Header(4);

        var outcome = Command.Run(
            Needs.Python(),
            [
                "-c",
                Script,
                Save(header with { PortType = "frames" }, Samples["frames"]),
                Save(header with { PortType = "detections" }, Samples["detections"]),
            ]
        );

        Assert.Equal("(3, 2, 3) (1+0.9j) 0.5 4 [1. 3. 8.] [0 2 1]", outcome.Succeeded().Output.Trim());
    }

    [Theory]
    [MemberData(nameof(PortTypes))]
    public void Blocks_come_back_as_they_were_sent(string portType)
    {
        var header = Sites.WithLinks(2).Header(3) with { PortType = portType };
        using var stream = new MemoryStream(Blocks(header, Samples[portType]));

        var loaded = WireCodec.DecodeHeader(WireBlock.Read(stream)!, "the stream");
        var messages = Samples[portType].Select(sample => WireCodec.Decode(WireBlock.Read(stream)!, DecoderOf(sample))).ToList();

        Assert.Equal(
            Samples[portType].Select((message, index) => (index / 3.0, Text(message))),
            messages.Select(message => (message.Time, Text((IStorable)message.Value)))
        );
        Assert.Equal(header.ToJson(), loaded.WithPart(loaded.GetSite()).ToJson());
        Assert.Null(WireBlock.Read(stream));
    }

    [Theory]
    [MemberData(nameof(PortTypes))]
    public void A_damaged_block_gives_a_message_or_is_called_invalid(string portType)
    {
        var sample = Samples[portType][0];
        Mutations.Survive(WireCodec.Encode(sample, 1, new()).ToBytes(), bytes =>
        {
            var error = Record.Exception(() => WireCodec.Decode(WireBlock.Parse(bytes), DecoderOf(sample)));
            Assert.True(error is null or InvalidDataException, error?.ToString());
        });
    }

    [Fact]
    public void The_documented_Python_reads_blocks()
    {
        var listing = File.ReadAllText(Repository.PathOf("docs/formats.md"))
            .Split("```python\n")
            .Single(code => code.StartsWith("def read_block", StringComparison.Ordinal));
        var script = $"""
            import json, math, struct, sys, numpy
            {listing.Split("```")[0]}
            file = open(sys.argv[1], "rb")
            (header, _), _, (head, arrays) = (read_block(file) for _ in range(3))
            print(header["portType"], round(head["time"], 3), arrays["csi"].shape, arrays["csi"][1, 1], arrays["clock"][1])
            """;
        var blocks = scratch.Write("blocks", Blocks(new() { PortType = "frames" }, Samples["frames"]));

        Assert.Equal("frames 0.333 (2, 3) (1+0.9j) 2.0", Command.Run(Needs.Python(), ["-c", script, blocks]).Succeeded().Output.Trim());
    }

    private static byte[] Blocks(StreamHeader header, IStorable[] messages) =>
        [
            .. WireCodec.Encode(header).ToBytes(),
            .. messages.SelectMany((message, index) => WireCodec.Encode(message, index / 3.0, header).ToBytes()),
        ];

    private static Func<IReadOnlyDictionary<string, NdArray>, IMessage> DecoderOf(IStorable sample) =>
        sample
            .GetType()
            .GetMethod("FromArrays", BindingFlags.Public | BindingFlags.Static)!
            .CreateDelegate<Func<IReadOnlyDictionary<string, NdArray>, IMessage>>();

    private static string Text(IStorable message) =>
        string.Join(
            ' ',
            message
                .ToArrays()
                .OrderBy(array => array.Key)
                .Select(array => $"{array.Key}[{string.Join(',', array.Value.Shape)}]{Convert.ToHexString(array.Value.Data.Span)}")
        );

    private static (StreamHeader Header, IReadOnlyList<Timed<IMessage>> Messages) Load(string path)
    {
        var node = new WireLoader { File = path };
        var result = new NodeTest(node) { PluginFolders = Plugins }.Run();
        return (result.Header(node.Out)!, result.Sent(node.Out));
    }

    private string Save(StreamHeader header, IEnumerable<IMessage> messages)
    {
        var node = new WireSaver();
        return scratch.Write($"{header.PortType}.npz", new NodeTest(node).Feed(node.In, header, messages).Run().Files["wire.npz"]);
    }
}
