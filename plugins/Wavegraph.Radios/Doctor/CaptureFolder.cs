using Wavegraph.Formats;

namespace Wavegraph.Radios.Doctor;

/// <summary>A folder that has no site yet, with each capture in it as one radio's.</summary>
internal sealed class CaptureFolder(string folder, NodeContext context) : OpenedInput, IDisposable
{
    public List<(string Path, OpenedInput Input)> Captures { get; } =
    [.. Readers.OpenEach(folder, SearchOption.TopDirectoryOnly, (_, input) => input.Packets() is not null, context)];

    public override string Format => "captures";

    public override Feed<CsiPacket> Packets() =>
        new(
            StreamHeader.Empty,
            from capture in Captures.Index()
            from packet in capture.Item.Input.Packets()!.Messages
            select new Timed<CsiPacket>(packet.Time, packet.Value with { Radio = capture.Index })
        );

    public override IReadOnlyDictionary<string, object> Findings() =>
        Captures
            .Index()
            .ToDictionary(
                capture => $"radio{capture.Index}.capture",
                object (capture) => $"{Path.GetFileName(capture.Item.Path)} ({capture.Item.Input.Format})"
            );

    public void Dispose() => Captures.ForEach(capture => (capture.Input as IDisposable)?.Dispose());
}
