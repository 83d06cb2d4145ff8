namespace Wavegraph.Formats;

/// <summary>The channel that the radios themselves reported, which outlasts any change of site.</summary>
/// <param name="CarrierHz">Its centre frequency.</param>
[HeaderPart("channel")]
public sealed record CapturedChannel(double CarrierHz)
{
    // A site may name a wide channel by its primary one, and a capture by its centre.
    private const double SameChannelHz = 11e6;

    /// <summary>This carrier, with a warning if a site states another channel.</summary>
    public double Overrule(double? statedHz, NodeContext context)
    {
        if (Math.Abs((statedHz ?? CarrierHz) - CarrierHz) > SameChannelHz)
            context.Warn(
                $"{SiteFile.Name} gives a carrier of {statedHz / 1e6:0.#} MHz, and the capture's channel is at {CarrierHz / 1e6:0.#} MHz, "
                    + "which is used. Correct \"carrierHz\"."
            );
        return CarrierHz;
    }
}
