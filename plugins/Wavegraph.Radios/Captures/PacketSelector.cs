namespace Wavegraph.Radios.Captures;

/// <summary>Keeps the packets of one sender, of one shape, or both.</summary>
/// <remarks>For frames, give the source the same parameters: it filters before it joins packets.</remarks>
[Node("io.select-packets")]
public sealed class PacketSelector : Transform<CsiPacket, CsiPacket>
{
    private PacketFilter? filter;

    /// <summary>The address that sent them, as aa:bb:cc:dd:ee:ff.</summary>
    [Parameter]
    public string? Sender { get; init; }

    /// <summary>Their streams, antennas and stored subcarriers, as 2x3x30.</summary>
    [Parameter]
    public string? Shape { get; init; }

    protected override StreamHeader Open(StreamHeader input)
    {
        filter = PacketFilter.Of(Sender, Shape);
        return input;
    }

    protected override void Process(CsiPacket message, Output<CsiPacket> output)
    {
        if (filter?.Keeps(message) ?? true)
            output.Send(message);
    }

    protected override void Finish()
    {
        if (filter?.WhyNothing("the input") is { } why)
            throw new InputException(why);
    }
}
