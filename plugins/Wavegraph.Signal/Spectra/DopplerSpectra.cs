using System.Runtime.CompilerServices;
using Wavegraph.Estimation;
using Wavegraph.Formats;
using Wavegraph.Numerics;
using Wavegraph.Signal.Windows;

namespace Wavegraph.Signal.Spectra;

/// <summary>Gives each link's Doppler spectrum over a Hann window, stamped with the window's centre.</summary>
/// <remarks>
/// Each link's power sums to 1, and is summed over subcarriers where there are several. A path that shortens has a positive
/// Doppler. A link that is lost for most of a window, or never changes, has NaN. After Shi et al., ML-Track, Eq. 19-20.
/// </remarks>
[Node("signal.doppler-spectra"), Needs(Facts.CoherentOverTime, Facts.EvenlySampled, Facts.StaticRemoved)]
public sealed class DopplerSpectra : Transform<CsiFrame, Spectrum>
{
    private const int ShortestWindow = 4,
        LongestWindow = 65536;

    private SlidingWindow<double> window = null!;
    private EvennessWatch evenness = null!;
    private Periodogram periodogram = null!;
    private int[] shape = [];
    private double rate;
    private int length;

    /// <summary>The frames in a window. A short one is padded to 256, and any to a power of two.</summary>
    [Parameter(Unit = "frames", Min = ShortestWindow, Max = LongestWindow)]
    public int Window { get; init; } = 256;

    /// <summary>The window's length in time, in place of 'window'. It keeps the resolution the same at any rate.</summary>
    [Parameter(Unit = "s", Min = 0.001, Max = 60)]
    public double? Duration { get; init; }

    /// <summary>The time from one spectrum to the next.</summary>
    [Parameter(Unit = "s", Min = 0.0001, Max = 3600)]
    public double Interval { get; init; } = 0.2;

    /// <summary>Leaves each spectrum at its own level, so that a still room is dark in a spectrogram. Trackers need the sum of 1.</summary>
    [Parameter]
    public bool KeepLevel { get; init; }

    protected override StreamHeader Open(StreamHeader input)
    {
        rate = input.GetRate();
        var hop = Math.Max(1, (int)Math.Round(Interval * rate));
        length = Duration is { } seconds ? (int)Math.Clamp(Math.Round(seconds * rate), ShortestWindow, LongestWindow) : Window;
        var (links, subcarriers) = input.GetFrameShape();
        (window, periodogram) = (new(length, hop), new(length, links, subcarriers) { KeepsLevel = KeepLevel });
        shape = [links, periodogram.Bins];
        var doppler = Axis.Even(DopplerBins.AxisName, "Hz", -rate / 2, rate / periodogram.Bins, periodogram.Bins);
        evenness = new(rate, Context);
        return input with { Rate = rate / hop, Axes = [input.Axes[0], doppler] };
    }

    [MethodImpl(Simd.Hot)]
    protected override void Process(CsiFrame message, Output<Spectrum> output)
    {
        evenness.Add(Time, message);
        periodogram.Add(message);
        if (!window.Add(Time))
            return;
        var power = new float[shape[0] * shape[1]];
        for (var link = 0; link < shape[0]; link++)
            periodogram.Estimate(link, power.AsSpan(link * shape[1], shape[1]));
        output.Send(new(power, shape), window[length / 2]);
    }

    protected override void Advance(double time)
    {
        if (window.IsEmpty)
            Out.Advance(time);
    }

    protected override void Finish()
    {
        if (!window.HasFilled)
            Context.Warn(window.TooShortWarning(rate));
    }
}
