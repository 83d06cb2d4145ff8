using Wavegraph.Formats;

namespace Wavegraph.RoundTrip.Devices;

/// <summary>
/// One device's part in the protocol (Shi et al., ML-Track, Fig. 6), with no clock and no radio: it is told of ticks and frames,
/// and says what to send. Nothing is acknowledged or retried. The timer starts each cycle whatever became of the last, so a ring
/// mends by itself when a device returns.
/// </summary>
/// <param name="address">The device's own.</param>
/// <param name="protocol">Frames of the other protocol are ignored.</param>
/// <param name="responders">Whom the initiator has asked, in order. A ring's list ends with the initiator. Empty on the other devices.</param>
/// <param name="firstSequence">The number of the initiator's first request.</param>
public sealed class Device(MacAddress address, Protocol protocol, IReadOnlyList<MacAddress> responders, ushort firstSequence = 0)
{
    private ushort sequence = firstSequence;
    private int turn;
    private Request? awaited,
        forwarded;

    public MacAddress Address => address;

    public bool IsInitiator => responders.Count > 0;

    /// <summary>The requests that were answered in time. A repeated response does not count again.</summary>
    public long Completed { get; private set; }

    /// <summary>The requests that were still unanswered when the next was due.</summary>
    public long TimedOut { get; private set; }

    /// <summary>What the initiator sends when its timer fires: a ring's first request, or the next responder's poll.</summary>
    public Request? Tick()
    {
        if (!IsInitiator)
            return null;
        if (protocol == Protocol.Ring)
            return Ask(new(protocol, address, responders[0], sequence++, responders, 0));
        var responder = responders[turn];
        turn = (turn + 1) % responders.Count;
        return Ask(new(protocol, address, responder, sequence++, [], 0));
    }

    /// <summary>What to send, in order, on hearing a frame and measuring it so.</summary>
    public IReadOnlyList<ProtocolFrame> Receive(ProtocolFrame frame, Measurement measurement)
    {
        if (frame.Protocol != protocol || frame.Receiver != address)
            return [];
        if (frame is Request request)
        {
            var response = new Response(protocol, address, request.Sender, request.Sequence, measurement);
            return Forward(request) is { } next ? [response, next] : [response];
        }

        if (awaited is not null && (frame.Sender, frame.Sequence) == (awaited.Receiver, awaited.Sequence))
            (awaited, Completed) = (null, Completed + 1);
        return [];
    }

    private Request? Forward(Request request)
    {
        // The initiator only answers, which closes the ring. Passing a repeated request on would run the rest of the cycle twice.
        var (index, isRepeat) = (request.Index + 1, (request.Sequence, request.Index) == (forwarded?.Sequence, forwarded?.Index));
        if (IsInitiator || index >= request.Responders.Count || isRepeat)
            return null;
        forwarded = request;
        return Ask(request with { Sender = address, Receiver = request.Responders[index], Index = index });
    }

    private Request Ask(Request request)
    {
        if (awaited is not null)
            TimedOut++;
        return awaited = request;
    }
}
