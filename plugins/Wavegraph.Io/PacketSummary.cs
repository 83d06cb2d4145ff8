namespace Wavegraph.Io;

/// <summary>Reports how many packets a capture holds, how long it lasts, their shapes, and the sum of the stored magnitudes.</summary>
[Node("io.packet-summary")]
public sealed class PacketSummary : Sink<CsiPacket>
{
    private readonly SortedDictionary<(int Streams, int Antennas, int Subcarriers), long> shapes = [];
    private double magnitudes;

    protected override void Process(CsiPacket message)
    {
        var shape = (message.Streams, message.Antennas.Count, message.Csi.Subcarriers);
        shapes[shape] = shapes.GetValueOrDefault(shape) + 1;
        ReadOnlySpan<float> real = message.Csi.Real, imaginary = message.Csi.Imaginary;
        for (var i = 0; i < real.Length; i++)
            magnitudes += float.IsNaN(real[i]) ? 0 : Math.Sqrt((double)real[i] * real[i] + (double)imaginary[i] * imaginary[i]);
    }

    protected override void Finish()
    {
        Context.Report("packets", shapes.Values.Sum());
        Context.Report("duration", Math.Round(Time, 6), "s");
        Context.Report("shapes", string.Join("; ", shapes.Select(shape =>
            $"{shape.Key.Streams} tx x {shape.Key.Antennas} rx x {shape.Key.Subcarriers} subcarriers in {Words.Count(shape.Value, "packet")}")));
        Context.Report("sumOfMagnitudes", magnitudes);
    }
}
