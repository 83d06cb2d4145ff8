using System.Text.Json.Nodes;
using Wavegraph.Formats;

namespace Wavegraph.Io.Wires;

/// <summary>Writes a whole input as blocks that each hold many frames, which another program takes in at the speed of a pipe.</summary>
/// <remarks>It is what 'wavegraph read' runs. Each block's head names its "part": header, frames, truth, route or calibration.</remarks>
[Node("io.write-stacks")]
public sealed class StackWriter : Sink<CsiFrame>, IDisposable
{
    private const int TruthColumns = 5;

    private readonly List<double> truth = [];
    private BlockOutput? output;
    private FrameStack? frames,
        calibration;

    /// <summary>The truth or the route.</summary>
    [Port(Optional = true)]
    public Input<Tracks> Truth { get; } = new();

    /// <summary>The calibration recording.</summary>
    [Port(Optional = true, ReadFirst = true)]
    public Input<ReferencePoint> Calibration { get; } = new();

    /// <summary>The file's name in the output folder, or - for standard output.</summary>
    [Parameter]
    public string File { get; init; } = "stacks.blocks";

    /// <summary>The most frames in a block, which is written when it has them or a megabyte.</summary>
    [Parameter(Min = 1)]
    public int Length { get; init; } = 4096;

    public void Dispose() => output?.Dispose();

    protected override void Open(StreamHeader input)
    {
        output = new(File, Context);
        frames = Start("frames", input);
        if (Calibration.IsPresent)
        {
            calibration = Start("calibration", Calibration.Header);
            Calibration.OnMessage(point => calibration.Add(Time, point.Frame, point.Position));
        }

        if (!Truth.IsPresent)
            return;
        Truth.OnMessage(KeepTruth);
        if (Truth.Header.FindPart<Route>() is { } route)
            Write("route", "points", [.. route.Points.SelectMany(point => new[] { point.X, point.Y })], columns: 2);
    }

    protected override void Process(CsiFrame message)
    {
        calibration?.Flush();
        if (frames!.Add(Time, message))
            FlushTruth();
    }

    protected override void Finish()
    {
        if (frames!.Total == 0)
            throw new InputException("The input gave no frames. Check it with 'wavegraph inspect'.");
        FlushTruth();
        frames.Flush();
    }

    private FrameStack Start(string part, StreamHeader header)
    {
        var block = WireCodec.Encode(header);
        (block.Head["part"], block.Head["of"]) = ("header", part);
        block.Head["carrierHz"] = header.FindPart<CapturedChannel>()?.CarrierHz ?? header.FindPart<LoneRadio>()?.CarrierHz;
        if (header.FindPart<Site>() is not null)
        {
            using var site = new MemoryStream();
            SiteWriter.Write(site, header);
            block.Head["site"] = JsonNode.Parse(site.ToArray());
        }

        output!.Write(block);
        return new(part, header, Length, output);
    }

    // A row with only a time says that nobody is there, as it does in a table.
    private void KeepTruth(Tracks present)
    {
        if (present.Items.Count == 0)
            truth.AddRange(Time, double.NaN, double.NaN, double.NaN, double.NaN);
        foreach (var track in present.Items)
            truth.AddRange(Time, track.Id, track.X, track.Y, track.Z);
    }

    private void FlushTruth()
    {
        if (truth.Count > 0)
            Write("truth", "rows", [.. truth], TruthColumns);
        truth.Clear();
    }

    private void Write(string part, string name, double[] rows, int columns) =>
        output!.Write(
            new(
                new() { ["part"] = part },
                new Dictionary<string, NdArray> { [name] = NdArray.Of<double>(rows, rows.Length / columns, columns) }
            )
        );
}
