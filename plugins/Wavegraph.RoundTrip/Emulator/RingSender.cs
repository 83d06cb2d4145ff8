using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Wavegraph.Formats;

namespace Wavegraph.RoundTrip.Emulator;

/// <summary>Emulates a scene's ring of round-trip devices, and sends their reports over UDP as real ones would.</summary>
/// <remarks>The output is where the walkers really are. Wire it, since the scene plays only as it is read.</remarks>
[Node("simulation.ring-sender")]
public sealed class RingSender : RingSource, IDisposable
{
    private const int WaitingTruth = 1 << 16;

    private readonly ManualResetEventSlim stop = new();
    private readonly Stopwatch clock = new();
    private IPEndPoint destination = null!;
    private Socket? socket;

    /// <summary>Where the reports go, as udp://ADDRESS:PORT.</summary>
    [Parameter]
    public string Address { get; init; } = "udp://127.0.0.1:5500";

    /// <summary>How many times faster than real time the scene plays.</summary>
    [Parameter(Min = 0.1, Max = 100)]
    public double Speed { get; init; } = 1;

    public void Dispose()
    {
        socket?.Dispose();
        stop.Dispose();
    }

    protected override Feed<Tracks> Read()
    {
        destination = UdpAddress.Parse(Address);
        var truth = Play(Load(), Send);
        return truth with { Messages = InBackground(truth.Messages) };
    }

    // A thread of its own keeps the pace, whatever the graph does.
    private IEnumerable<Timed<Tracks>> InBackground(IEnumerable<Timed<Tracks>> truth)
    {
        var buffer = Context.CreateLiveBuffer<Tracks>(WaitingTruth, Overflow.DropOldest);
        var playing = Task.Factory.StartNew(() => Pump(truth, buffer), TaskCreationOptions.LongRunning);
        try
        {
            foreach (var message in buffer.Read())
                yield return message;
        }
        finally
        {
            stop.Set();
            playing.Wait();
        }
    }

    private void Pump(IEnumerable<Timed<Tracks>> truth, LiveBuffer<Tracks> buffer)
    {
        try
        {
            socket = new(destination.AddressFamily, SocketType.Dgram, ProtocolType.Udp);
            if (IPAddress.IsLoopback(destination.Address))
                socket.Bind(new IPEndPoint(destination.Address, 0));
            foreach (var (time, tracks) in truth.TakeWhile(message => WaitFor(message.Time)))
                buffer.Offer(time, tracks);
            buffer.Complete();
        }
        catch (Exception error)
        {
            buffer.Complete(
                error is SocketException
                    ? new InputException(
                        $"Cannot send to {Address} ({error.Message.TrimEnd('.')}). Give the address of one machine that can be reached.",
                        error
                    )
                    : error
            );
        }
    }

    private void Send(double time, Datagram report)
    {
        if (WaitFor(time))
            socket!.SendTo(report.Payload.Span, destination);
    }

    /// <summary>Waits for a second of the scene, and says whether the run goes on.</summary>
    private bool WaitFor(double time)
    {
        clock.Start();
        var milliseconds = (int)(1000 * (time / Speed - clock.Elapsed.TotalSeconds));
        return !(milliseconds > 0 ? stop.Wait(milliseconds) : stop.IsSet);
    }
}
