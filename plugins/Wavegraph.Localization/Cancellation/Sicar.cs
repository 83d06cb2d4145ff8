using Wavegraph.Numerics;

namespace Wavegraph.Localization.Cancellation;

/// <summary>Reduces a window to one value a link: the sum of its strongest moving paths, at the window's centre and in the middle of the band.</summary>
/// <remarks>
/// Successive interference cancellation and reconstruction, after Li et al., Contact-Free Multi-Target Tracking Using Distributed
/// Massive MIMO-OFDM Communication System, Algorithm 1. Each round takes out the strongest tone over delay and Doppler. It
/// assumes evenly spaced subcarriers.
/// </remarks>
[Node("localization.sicar", Prompt = true, Stateless = true), Needs(Facts.CoherentOverTime, Facts.StaticRemoved)]
public sealed class Sicar : Transform<CsiWindow, CsiFrame>
{
    private const long MostToneValues = 1 << 24;

    private ToneCanceller? canceller;

    /// <summary>The Doppler bins. It is raised to the frames in a window, and to a multiple of 8.</summary>
    [Parameter(Min = 1, Max = 65536)]
    public int DopplerBins { get; init; } = 128;

    /// <summary>The search ends at a path this much weaker than the first.</summary>
    [Parameter(Unit = "dB", Min = 0, Max = 200)]
    public double DynamicRange { get; init; } = 30;

    /// <summary>The most paths to take from a link.</summary>
    [Parameter(Min = 1, Max = 10_000)]
    public int MaxPaths { get; init; } = 8;

    protected override StreamHeader Open(StreamHeader input) => input.WithFramesOf(BandMean.Narrowed(input.GetSite()));

    protected override void Process(CsiWindow message, Output<CsiFrame> output)
    {
        var (frames, floor) = (message.Frames.ToArray(), Math.Pow(10, -DynamicRange / 20));
        canceller ??= Prepare(frames.Length, frames[0].Subcarriers);
        output.Send(CsiFrame.Create(frames[0].Links, 1, (link, _) => canceller.Sum(frames, link, MaxPaths, floor)));
    }

    private ToneCanceller Prepare(int frames, int subcarriers) =>
        (long)Math.Max(frames, subcarriers) * Math.Max(DopplerBins, Math.Max(frames, subcarriers)) <= MostToneValues
            ? new(frames, subcarriers, DopplerBins)
            : throw new InputException(
                $"Windows of {frames} frames and {subcarriers} subcarriers are too large for {DopplerBins} Doppler bins. "
                    + "Use fewer of any."
            );
}
