using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace Wavegraph.Algorithms.Network;

/// <summary>Receives the datagrams that come to a live address on a thread of its own, so that a busy graph does not lose them.</summary>
public sealed class UdpListener : IDisposable
{
    // Some seconds of the busiest radios. Beyond that the oldest datagrams go, so that the output stays current.
    private const int Capacity = 1 << 15,
        SocketBufferBytes = 4 << 20;

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Socket socket;
    private readonly LiveBuffer<Datagram> buffer;
    private readonly Thread thread;
    private volatile bool isClosed;

    public UdpListener(string address, NodeContext context)
    {
        Address = UdpAddress.Parse(address);
        socket = Bind(Address, address);
        buffer = context.CreateLiveBuffer<Datagram>(Capacity, Overflow.DropOldest);
        thread = new(Receive) { IsBackground = true, Name = address };
        thread.Start();
    }

    public IPEndPoint Address { get; }

    /// <summary>
    /// The datagrams, each with the seconds from the start of listening to its arrival. While none waits it gives idle signs,
    /// which tell the time as well.
    /// </summary>
    public IEnumerable<Timed<Datagram>> Datagrams() =>
        buffer.Read().Select(datagram => datagram.IsIdle ? datagram with { Time = clock.Elapsed.TotalSeconds } : datagram);

    public void Dispose()
    {
        isClosed = true;
        socket.Dispose();
        thread.Join();
    }

    private static Socket Bind(IPEndPoint address, string text)
    {
        Socket? socket = null;
        try
        {
            socket = new(address.AddressFamily, SocketType.Dgram, ProtocolType.Udp) { ReceiveBufferSize = SocketBufferBytes };
            socket.Bind(address);
            return socket;
        }
        catch (SocketException error)
        {
            socket?.Dispose();
            var remedy = error.SocketErrorCode switch
            {
                SocketError.AddressAlreadyInUse => "Stop the other program that listens there.",
                SocketError.AccessDenied => "Use a port above 1023.",
                _ => "Give an address of this machine, not of a device. 0.0.0.0 stands for all of them, and hears broadcasts.",
            };
            throw new InputException($"Cannot listen on {text} ({error.Message.TrimEnd('.')}). {remedy}", error);
        }
    }

    private void Receive()
    {
        var bytes = new byte[ushort.MaxValue];
        try
        {
            while (true)
            {
                var length = socket.Receive(bytes);
                if (isClosed)
                    return;
                buffer.Offer(clock.Elapsed.TotalSeconds, new(Address.Port, bytes.AsSpan(0, length).ToArray()));
            }
        }
        catch (Exception error) when (error is SocketException or ObjectDisposedException)
        {
            buffer.Complete(isClosed ? null : error);
        }
    }
}
