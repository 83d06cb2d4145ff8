using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace Wavegraph.Formats;

/// <summary>Receives the datagrams that come to a live address on a thread of its own, so that a busy graph does not lose them.</summary>
public sealed class UdpListener : IRadioPort
{
    private const int SocketBufferBytes = 4 << 20;

    private readonly Stopwatch clock;
    private readonly Socket socket;
    private readonly NodeContext context;
    private readonly Arrivals arrivals;
    private readonly Thread thread;
    private volatile bool isClosed;

    /// <param name="address">Where to listen, as udp://ADDRESS:PORT.</param>
    /// <param name="context">Counts the drops.</param>
    /// <param name="clock">Stamps the arrivals, where several listeners share a time.</param>
    public UdpListener(string address, NodeContext context, Stopwatch? clock = null)
        : this(Bind(UdpAddress.Parse(address), address), context, clock ?? Stopwatch.StartNew()) { }

    private UdpListener(Socket socket, NodeContext context, Stopwatch clock)
    {
        (this.socket, this.context, this.clock, Address) = (socket, context, clock, (IPEndPoint)socket.LocalEndPoint!);
        arrivals = new(context);
        socket.ReceiveTimeout = Arrivals.QuietMilliseconds;
        KernelStamp.Age(socket);
        thread = new(Receive) { IsBackground = true, Name = $"udp://{Address}" };
        thread.Start();
    }

    /// <summary>Where it listens.</summary>
    public IPEndPoint Address { get; }

    /// <inheritdoc/>
    public string WhyNothing =>
        Words.Causes(
            "the radio does not send to this address",
            "nothing transmits on its channel",
            $"a firewall drops UDP port {Address.Port}"
        );

    /// <summary>Listens to one peer, which answers to the port that <see cref="Send"/> sends from.</summary>
    public static UdpListener Towards(IPEndPoint peer, NodeContext context, Stopwatch clock)
    {
        Socket? socket = null;
        try
        {
            socket = new(peer.AddressFamily, SocketType.Dgram, ProtocolType.Udp) { ReceiveBufferSize = SocketBufferBytes };
            socket.Connect(peer);
            return new(socket, context, clock);
        }
        catch (SocketException error)
        {
            socket?.Dispose();
            throw new InputException($"Cannot reach {peer} ({error.Message.TrimEnd('.')}). Check the address and the network.", error);
        }
    }

    /// <summary>Sends to the peer. A datagram that cannot leave is lost like any other.</summary>
    public void Send(ReadOnlySpan<byte> payload) => socket.Send(payload, SocketFlags.None, out _);

    /// <inheritdoc cref="Arrivals.Read"/>
    public IEnumerable<Timed<Datagram>> Datagrams() => arrivals.Read();

    /// <inheritdoc/>
    public void Dispose()
    {
        if (!isClosed && OperatingSystem.IsLinux())
            CountKernelDrops();

        // On macOS, closing a socket does not end a receive that waits, so the thread first ends at its next timeout.
        isClosed = true;
        thread.Join();
        socket.Dispose();
    }

    // Linux tells how many datagrams found the socket's own buffer full, in the ninth word of SO_MEMINFO.
    private void CountKernelDrops()
    {
        const int SocketLevel = 1,
            MemoryInfo = 55;
        Span<byte> words = stackalloc byte[36];
        try
        {
            if (socket.GetRawSocketOption(SocketLevel, MemoryInfo, words) == words.Length)
                context.Count("kernelDrops", BitConverter.ToUInt32(words[32..]));
        }
        catch (SocketException)
        {
            // An older kernel does not say.
        }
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
        var (bytes, latest) = (new byte[ushort.MaxValue], 0.0);
        try
        {
            while (true)
            {
                var asked = clock.Elapsed.TotalSeconds;
                var length = socket.Receive(bytes, SocketFlags.None, out var outcome);
                if (isClosed)
                    return;
                if (outcome is SocketError.TimedOut or SocketError.WouldBlock)
                {
                    arrivals.QuietUntil(latest = asked);
                    continue;
                }

                // A peer that is away makes the network answer in its place.
                if (outcome is SocketError.ConnectionRefused or SocketError.ConnectionReset or SocketError.HostUnreachable)
                    continue;
                if (outcome != SocketError.Success)
                    throw new SocketException((int)outcome);
                latest = Math.Max(latest, clock.Elapsed.TotalSeconds - KernelStamp.Age(socket));
                arrivals.Add(latest, new(Address.Port, bytes.AsSpan(0, length).ToArray()));
            }
        }
        catch (Exception error) when (error is SocketException or ObjectDisposedException)
        {
            arrivals.Complete(isClosed ? null : error);
        }
    }
}
