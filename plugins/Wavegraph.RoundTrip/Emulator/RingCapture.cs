using System.Text.Json;
using System.Text.Json.Serialization;
using Wavegraph.Formats;

namespace Wavegraph.RoundTrip.Emulator;

/// <summary>Emulates a scene's ring of round-trip devices, and writes their reports as a pcap file with its site.json.</summary>
/// <remarks>The output is where the walkers really are. Wire it, since the scene plays only as it is read.</remarks>
[Node("simulation.ring-capture")]
public sealed class RingCapture : RingSource, IDisposable
{
    private static readonly JsonSerializerOptions SiteStyle = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    };

    private Stream? capture;

    /// <summary>The capture's name in the output folder.</summary>
    [Parameter]
    public string File { get; init; } = "reports.pcap";

    public void Dispose() => capture?.Dispose();

    protected override Feed<Tracks> Read()
    {
        var world = Load();
        using (var site = Context.CreateFile(SiteFile.Name))
            JsonSerializer.Serialize(site, world.Ring.File, SiteStyle);
        capture = Context.CreateFile(File);
        return Play(world, new PcapWriter(capture).Write);
    }
}
