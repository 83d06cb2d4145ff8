using MathNet.Numerics.Statistics;

namespace Wavegraph.Evaluation.Presence;

/// <summary>
/// Judges one link's latest magnitudes. Motion changes their shape across the band, smoothly and slowly, while noise is new in each
/// packet and subcarrier. Medians throughout leave out a radio's odd packets.
/// </summary>
internal sealed class LinkMotion
{
    public const double Window = 0.5;

    // A window grows to hold so many packets, up to so many seconds. Packets that come faster than the last are left out.
    private const int FewestPackets = 10;
    private const double LongestWindow = 1.5,
        LeastInterval = 0.006;

    // The band is cut into so many parts.
    private const int Parts = 8;

    // Shares of the mean magnitude: the least change that counts, and the most noise in which one can be seen.
    private const double LeastChange = 0.002,
        MostNoise = 0.2;

    // A change must exceed its steps from packet to packet by so many deviations of that ratio.
    private const double Slow = 3.5;

    // A walk's fast fading can be new in each packet too. It must then be so many times the subcarriers' noise, which some radios'
    // own changes come near. With plenty of packets in a window slowness finds most walks, and this can ask for more.
    private const int Plenty = 25;
    private const double Smooth = 3,
        SmoothAmongPlenty = 4.5;

    private readonly List<(double Time, float[] Magnitudes)> packets = [];

    public void Add(double time, CsiFrame frame, int link)
    {
        if (frame.IsLost(link) || (packets is [.., var last] && time - last.Time < LeastInterval))
            return;
        var magnitudes = new float[frame.Subcarriers];
        for (var i = 0; i < magnitudes.Length; i++)
            magnitudes[i] = float.Hypot(frame.RealOf(link)[i], frame.ImaginaryOf(link)[i]);
        if (magnitudes.Average() is var mean && float.IsNormal(mean))
            packets.Add((time, Array.ConvertAll(magnitudes, magnitude => magnitude / mean)));
    }

    /// <summary>A score that is over 1 for motion, or why there is none.</summary>
    public (double Score, string? WhyNot) Judge(double now)
    {
        packets.RemoveRange(
            0,
            packets
                .Index()
                .Count(packet => now - packet.Item.Time > (packets.Count - packet.Index > FewestPackets ? Window : LongestWindow))
        );
        if (packets.Count < FewestPackets)
            return (double.NaN, packets.Count == 0 ? "no packets" : "too few packets");
        var changes = Changes();
        var size = Math.Max(changes[0].Length / Parts, 1);
        var noise = Median(changes.SelectMany(change => change.Skip(1).Zip(change, (next, value) => Math.Abs(next - value)))) / 0.954;
        if (!(noise < MostNoise && noise > 0))
            return (double.NaN, noise > 0 ? "too weak a signal" : "the packets never differ");

        var shapes = changes.ConvertAll(change => Centred([.. change.Chunk(size).Where(part => part.Length == size).Select(Median)]));
        var change = Median(shapes.Select(shape => Rms(shape)));
        var step = Median(shapes.Skip(1).Zip(shapes, (next, shape) => Rms(next.Zip(shape, (a, b) => a - b)))) / Math.Sqrt(2);
        var slowness = change / Math.Max(step, 1e-9) / (1 + Slow / Math.Sqrt(packets.Count));
        var smoothness = change / (1.22 * noise / Math.Sqrt(size)) / (packets.Count < Plenty ? Smooth : SmoothAmongPlenty);
        return (Math.Min(Math.Max(slowness, smoothness), change / LeastChange), null);
    }

    private static float Median(IEnumerable<float> values) => ArrayStatistics.MedianInplace(values.ToArray());

    private static float Rms(IEnumerable<float> values) => MathF.Sqrt(values.Average(value => value * value));

    private static float[] Centred(float[] values) => values.Average() is var mean ? Array.ConvertAll(values, value => value - mean) : [];

    /// <summary>Each packet less the window's median, after its own gain is taken out. Silent subcarriers are left out.</summary>
    private List<float[]> Changes()
    {
        var usual = Enumerable
            .Range(0, packets[0].Magnitudes.Length)
            .Select(bin => (Bin: bin, Value: Median(packets.Select(packet => packet.Magnitudes[bin]))))
            .Where(tone => tone.Value > 0)
            .ToArray();
        return packets.ConvertAll(packet =>
        {
            var gain = Math.Max(Median(usual.Select(tone => packet.Magnitudes[tone.Bin] / tone.Value)), 1e-3f);
            return Array.ConvertAll(usual, tone => packet.Magnitudes[tone.Bin] / gain - tone.Value);
        });
    }
}
