using Wavegraph.RoundTrip.Devices;
using static Wavegraph.Tests.RoundTrip.Rings;

namespace Wavegraph.Tests.RoundTrip;

public class DeviceTests
{
    // "0?1" is device 0's request to device 1, and "1!0" the response.
    private const string WholeRing = "0?1 1!0 1?2 2!1 2?3 3!2 3?0 0!3";

    [Fact]
    public void A_cycle_goes_round_once_under_one_number_which_wraps()
    {
        var devices = Start(Protocol.Ring, ushort.MaxValue);
        var (first, second) = (Tick(devices), Tick(devices));

        Assert.Equal((WholeRing, WholeRing), (Spell(first), Spell(second)));
        Assert.Equal([ushort.MaxValue, 0], first.Concat(second).Select(frame => (int)frame.Sequence).Distinct());
        Assert.All(devices, device => Assert.Equal((2, 0), (device.Completed, device.TimedOut)));
        Assert.Null(devices[1].Tick());
    }

    [Fact]
    public void Polling_asks_each_responder_in_turn_under_a_new_number()
    {
        var devices = Start(Protocol.Polling);
        var frames = Enumerable.Range(0, 4).SelectMany(_ => Tick(devices)).ToList();

        Assert.Equal("0?1 1!0 0?2 2!0 0?3 3!0 0?1 1!0", Spell(frames));
        Assert.Equal([0, 0, 1, 1, 2, 2, 3, 3], frames.Select(frame => (int)frame.Sequence));
    }

    [Theory]
    [InlineData("1?2", "0?1 1!0")]
    [InlineData("2!1", "0?1 1!0 1?2 2?3 3!2 3?0 0!3")]
    public void A_lost_request_ends_the_cycle_and_a_lost_response_does_not(string lost, string heard)
    {
        var devices = Start(Protocol.Ring);

        Assert.Equal(heard, Spell(Tick(devices, frame => frame == lost ? 0 : 1)));
        Assert.Equal(WholeRing, Spell(Tick(devices)));
        Assert.Equal([0, 1, 0, 0], devices.Select(device => device.TimedOut));
    }

    [Fact]
    public void A_repeated_request_is_answered_again_but_passed_on_once()
    {
        var devices = Start(Protocol.Ring);

        Assert.Equal("0?1 0?1 1!0 1?2 1!0 2!1 2?3 3!2 3?0 0!3", Spell(Tick(devices, frame => frame == "0?1" ? 2 : 1)));
        Assert.Equal(1, devices[0].Completed);
    }

    [Fact]
    public void A_response_after_the_timeout_completes_nothing()
    {
        var devices = Start(Protocol.Ring);
        var late = devices[1].Receive(devices[0].Tick()!, Measured())[0];
        devices[0].Tick();
        devices[0].Receive(late, Measured());

        Assert.Equal((0, 1), (devices[0].Completed, devices[0].TimedOut));
    }

    [Fact]
    public void A_ring_mends_when_a_device_returns()
    {
        var devices = Start(Protocol.Ring);

        Assert.Equal("0?1 1!0 1?2", Spell(Tick([devices[0], devices[1], devices[3]])));
        devices[2] = new(Macs[2], Protocol.Ring, []);
        Assert.Equal(WholeRing, Spell(Tick(devices)));
    }

    [Fact]
    public void A_response_carries_what_was_measured_and_the_other_version_gets_none()
    {
        var (request, measured) = (Start(Protocol.Ring)[0].Tick()!, Measured(123));

        Assert.Same(measured, Assert.IsType<Response>(Start(Protocol.Ring)[1].Receive(request, measured)[0]).OfRequest);
        Assert.Empty(Start(Protocol.Polling)[1].Receive(request, measured));
    }

    private static Device[] Start(Protocol protocol, ushort sequence = 0) =>
        [
            new(Macs[0], protocol, protocol == Protocol.Ring ? [.. Macs[1..], Macs[0]] : Macs[1..], sequence),
            .. Macs[1..].Select(address => new Device(address, protocol, [])),
        ];

    /// <summary>The frames that all devices hear after one tick, each as many times as <paramref name="copies"/> says.</summary>
    private static List<ProtocolFrame> Tick(Device[] devices, Func<string, int>? copies = null)
    {
        var heard = new List<ProtocolFrame>();
        for (var air = new Queue<ProtocolFrame>([devices[0].Tick()!]); air.TryDequeue(out var sent);)
        {
            foreach (var frame in Enumerable.Repeat(sent, copies?.Invoke(Spell([sent])) ?? 1))
            {
                heard.Add(frame);
                devices.SelectMany(device => device.Receive(frame, Measured())).ToList().ForEach(air.Enqueue);
            }
        }

        return heard;
    }

    private static string Spell(IEnumerable<ProtocolFrame> frames) =>
        string.Join(
            ' ',
            frames.Select(frame =>
                $"{Array.IndexOf(Macs, frame.Sender)}{(frame is Request ? '?' : '!')}{Array.IndexOf(Macs, frame.Receiver)}"
            )
        );
}
