namespace Wavegraph.Radios.Captures;

/// <summary>The mean signal strength and noise floor that a radio's packets report.</summary>
internal sealed class SignalLevel
{
    // Nearer to the noise than this, a walker changes the channel less than the noise does.
    private const double LeastDbOverNoise = 12,
        UsualNoiseDbm = -95;

    private (double Sum, long Count) power,
        noise;

    /// <summary>NaN where no packet tells.</summary>
    public double PowerDbm => power.Sum / power.Count;

    public double NoiseDbm => noise.Sum / noise.Count;

    public void Add(CsiPacket packet)
    {
        power = packet.PowerDbm < 0 ? (power.Sum + packet.PowerDbm, power.Count + 1) : power;
        noise = packet.NoiseDbm < 0 ? (noise.Sum + packet.NoiseDbm, noise.Count + 1) : noise;
    }

    public void WarnIfWeak(string name, NodeContext context)
    {
        var over = PowerDbm - (noise.Count > 0 ? NoiseDbm : UsualNoiseDbm);
        if (over < LeastDbOverNoise)
            context.Warn(
                $"The signal of {name} is weak: {PowerDbm:0} dBm, which is {over:0} dB over {(noise.Count > 0 ? "its" : "the usual")} noise. "
                    + "Motion may be lost in it. Bring the sender nearer, and check the antennas."
            );
    }
}
