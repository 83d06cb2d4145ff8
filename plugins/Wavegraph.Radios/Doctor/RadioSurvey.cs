using System.Runtime.CompilerServices;
using Wavegraph.Formats;
using Wavegraph.Numerics;
using Wavegraph.Radios.Captures;

namespace Wavegraph.Radios.Doctor;

/// <summary>What one radio's packets say about it, gathered in level memory.</summary>
internal sealed class RadioSurvey(bool isComplex)
{
    private const int MostListed = 6,
        FewestRepeats = 5;

    // An antenna is dead this far below the best in power, and clipped if this share of its values is at an integer's limit.
    private const double Dead = 1e-3,
        Clipped = 0.01;

    // A silence of so many usual intervals is a gap.
    private const double Gap = 5;

    private readonly Dictionary<(int Streams, int Antennas, int Subcarriers), long> shapes = [];
    private readonly Dictionary<long, long> senders = [];
    private readonly Dictionary<double, long> carriers = [];
    private readonly Dictionary<int, Level> levels = [];
    private readonly Intervals intervals = new();
    private readonly SignalLevel signal = new();
    private double latest;
    private CsiFrame? previous;
    private long repeats;

    public PhaseSurvey Phase { get; } = new(isComplex);

    public long Packets { get; private set; }

    /// <summary>The chains of all packets that were not lost.</summary>
    public long Rows { get; private set; }

    public double Magnitudes { get; private set; }

    public double Duration => intervals.Total;

    public double? Rate => Duration > 0 ? intervals.Count / Duration : null;

    public double? CarrierHz => carriers.Count > 0 ? carriers.MaxBy(carrier => carrier.Value).Key : null;

    public int Antennas => levels.Count;

    public int LiveAntennas => Antennas - DeadAntennas.Count();

    private IEnumerable<int> DeadAntennas
    {
        get
        {
            var best = levels.Values.Select(level => level.Power).DefaultIfEmpty().Max();
            return levels.Where(level => level.Value.Power <= Dead * best).Select(level => level.Key);
        }
    }

    public void Add(double time, CsiPacket packet)
    {
        if (Packets++ > 0)
            intervals.Add(time - latest);
        repeats +=
            previous is not null && packet.Csi.Real.SequenceEqual(previous.Real) && packet.Csi.Imaginary.SequenceEqual(previous.Imaginary)
                ? 1
                : 0;
        (latest, previous) = (time, packet.Csi);
        signal.Add(packet);
        Tally(shapes, (packet.Streams, packet.Antennas.Count, packet.Csi.Subcarriers));
        if (packet.Sender is { } sender)
            Tally(senders, sender);
        if (packet.CarrierHz > 0)
            Tally(carriers, packet.CarrierHz);
        Phase.Add(packet);
        for (var row = 0; row < packet.Csi.Links; row++)
        {
            if (!packet.Csi.IsLost(row))
                AddRow(packet, row);
        }
    }

    public void Report(string prefix, NodeContext context)
    {
        context.Report(
            prefix + "shapes",
            Commonest(shapes, shape => $"{shape.Streams} tx x {shape.Antennas} rx x {shape.Subcarriers} subcarriers")
        );
        if (carriers.Count > 0)
            context.Report(prefix + "channel", Commonest(carriers, carrier => $"centre {carrier / 1e6:0.###} MHz"));
        if (senders.Count > 0)
            context.Report(prefix + "senders", Commonest(senders, sender => new MacAddress(sender).ToString()));
        if (Rate is { } rate)
        {
            context.Report(prefix + "rate", Math.Round(rate, 2), "packets a second");
            context.Report(prefix + "usualInterval", Math.Round(1e3 * intervals.Quantile(0.5), 3), "ms");
            context.Report(prefix + "jitter", Math.Round(1e3 * (intervals.Quantile(0.84) - intervals.Quantile(0.16)) / 2, 3), "ms");
            context.Report(prefix + "gaps", intervals.CountAbove(Gap * intervals.Quantile(0.5)));
            context.Report(prefix + "longestInterval", Math.Round(1e3 * intervals.Longest, 3), "ms");
        }

        if (!double.IsNaN(signal.PowerDbm))
            context.Report(prefix + "signal", Math.Round(signal.PowerDbm, 1), "dBm");
        if (!double.IsNaN(signal.NoiseDbm))
            context.Report(prefix + "noise", Math.Round(signal.NoiseDbm, 1), "dBm");
        context.Report(prefix + "repeatedPackets", repeats);
        context.Report(prefix + "deadAntennas", Named(DeadAntennas));
        context.Report(prefix + "clippedAntennas", Named(levels.Where(level => level.Value.IsClipped).Select(level => level.Key)));
        context.Report(
            prefix + "phaseAcrossAntennas",
            Antennas < 2 ? "none: there is one antenna" : Verdict(Phase.HoldsAcrossAntennas, "the difference between two antennas")
        );
        context.Report(prefix + "phaseOverTime", Verdict(Phase.HoldsOverTime, "an antenna's phase"));
    }

    /// <summary>Warns of what only a real radio can suffer.</summary>
    public void Warn(string name, NodeContext context)
    {
        signal.WarnIfWeak(name, context);
        if (repeats >= FewestRepeats && 2 * repeats > Packets)
            context.Warn(
                $"{repeats} of the {Packets} packets of {name} have the same values as the one before, which no radio measures: "
                    + "its buffer is frozen. Check that the firmware copies each packet's CSI before the next comes, and restart the radio."
            );
    }

    private static void Tally<T>(Dictionary<T, long> counts, T key)
        where T : notnull => counts[key] = counts.GetValueOrDefault(key) + 1;

    private string Verdict(bool? holds, string what) =>
        holds switch
        {
            _ when !Phase.HasPhase => "none: the values are magnitudes",
            true => $"usable: {what} holds from packet to packet",
            false => $"not usable as it is: {what} jumps from packet to packet",
            null => "unknown: too few packets can be compared",
        };

    private static string Commonest<T>(Dictionary<T, long> counts, Func<T, string> name)
        where T : notnull =>
        string.Join(
            "; ",
            counts
                .OrderByDescending(count => count.Value)
                .Take(MostListed)
                .Select(count => $"{name(count.Key)} in {Words.Count(count.Value, "packet")}")
        ) + (counts.Count > MostListed ? $"; and {counts.Count - MostListed} more" : "");

    private string Named(IEnumerable<int> antennas) =>
        string.Join(
            ", ",
            antennas.Order().Select(antenna => Antennas <= 4 ? $"{(char)('A' + antenna)}" : $"{antenna}").DefaultIfEmpty("none")
        );

    [MethodImpl(Simd.Hot)]
    private void AddRow(CsiPacket packet, int row)
    {
        var antenna = packet.Antennas[row / packet.Streams];
        var level = levels.GetValueOrDefault(antenna);
        ReadOnlySpan<float> real = packet.Csi.RealOf(row),
            imaginary = packet.Csi.ImaginaryOf(row);
        var (usable, magnitudes) = (packet.Usable as bool[] ?? [.. packet.Usable], 0.0);
        for (var bin = 0; bin < real.Length; bin++)
        {
            var power = (double)real[bin] * real[bin] + (double)imaginary[bin] * imaginary[bin];
            magnitudes += Math.Sqrt(power);
            if (usable.Length == 0 || usable[bin])
                level.Add(power, MathF.Max(MathF.Abs(real[bin]), MathF.Abs(imaginary[bin])));
        }

        (levels[antenna], Rows, Magnitudes) = (level, Rows + 1, Magnitudes + magnitudes);
    }

    private struct Level
    {
        private double energy;
        private float peak;
        private long values,
            atPeak;

        public readonly double Power => energy / Math.Max(values, 1);

        public readonly bool IsClipped => peak is 127 or 128 or 511 or 512 or 32767 or 32768 && atPeak > Clipped * values;

        [MethodImpl(Simd.Inline)]
        public void Add(double power, float part)
        {
            // An integer's two limits differ by one.
            if (part >= peak - 1)
                (atPeak, peak) = (part > peak + 1 ? 1 : atPeak + 1, MathF.Max(peak, part));
            (energy, values) = (energy + power, values + 1);
        }
    }
}
