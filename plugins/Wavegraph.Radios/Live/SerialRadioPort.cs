using System.Diagnostics;
using System.IO.Ports;
using Wavegraph.Formats;
using Wavegraph.Radios.Esp32;

namespace Wavegraph.Radios.Live;

/// <summary>The lines of a serial port, which need not be there yet, and is opened again whenever it has been away.</summary>
internal sealed class SerialRadioPort : IRadioPort
{
    private const int UsualBaud = 921_600,
        RetryMilliseconds = 250;

    private readonly string name;
    private readonly int baud;
    private readonly NodeContext context;
    private readonly Stopwatch clock;
    private readonly Arrivals lines;
    private readonly ManualResetEventSlim closed = new();
    private readonly Thread thread;
    private volatile Exception? failure;

    public SerialRadioPort(LiveAddress address, NodeContext context, Stopwatch clock)
    {
        if (string.IsNullOrWhiteSpace(address.Place))
            throw new InputException("The serial address names no port. Write it as serial:///dev/ttyUSB0 or serial://COM3.");
        (name, baud, this.context, this.clock) = (address.Place, address.Number("baud") ?? UsualBaud, context, clock);
        lines = new(context);
        thread = new(Run) { IsBackground = true, Name = name };
        thread.Start();
    }

    public string WhyNothing =>
        failure switch
        {
            null => Words.Causes(
                "nothing transmits on the board's channel, or its firmware waits for another sender",
                "the board is held in its bootloader: press its reset button",
                "the firmware prints to another port"
            ),
            _ when !File.Exists(name) && !SerialPort.GetPortNames().Contains(name) =>
                "There is no such port. Plug the board in with a cable that carries data. " + OtherPorts(),
            var error => $"The port cannot be opened ({error.GetBaseException().Message.TrimEnd('.')}). "
                + "Close any monitor that has it open, and on Linux join the group that owns it, usually dialout.",
        };

    public IEnumerable<Timed<Datagram>> Datagrams() => lines.Read();

    public void Dispose()
    {
        closed.Set();
        thread.Join();
        closed.Dispose();
    }

    private static string OtherPorts() =>
        $"This machine has {string.Join(", ", SerialPort.GetPortNames().Order().Take(8).DefaultIfEmpty("no serial port"))}.";

    // At a wrong baud rate no line may ever end, so a full buffer counts as one.
    private static int LineLength(ReadOnlySpan<byte> bytes) =>
        bytes.IndexOf((byte)'\n') is >= 0 and var end ? end + 1
        : bytes.Length == Esp32Log.LongestLine ? bytes.Length
        : 0;

    private void Run()
    {
        var hasBeenOpen = false;
        do
        {
            try
            {
                using var port = Open();
                port.DiscardInBuffer();
                if (hasBeenOpen)
                    context.Count("reconnections");
                (failure, hasBeenOpen) = (null, true);
                ReadLines(port.BaseStream);
            }
            catch (Exception error)
                when (error is IOException or UnauthorizedAccessException or InvalidOperationException or OperationCanceledException)
            {
                failure = error;
                lines.QuietUntil(clock.Elapsed.TotalSeconds);
            }
            catch (Exception error)
            {
                lines.Complete(new InputException($"{name} cannot be read at {baud} baud ({error.Message.TrimEnd('.')}).", error));
                return;
            }
        } while (!closed.Wait(RetryMilliseconds));
    }

    // Opening raises DTR and RTS together. Dropping one before the other resets a board, so both stay up. A virtual port has neither.
    private SerialPort Open(bool hasControlLines = true)
    {
        var port = new SerialPort(name, baud)
        {
            ReadTimeout = Arrivals.QuietMilliseconds,
            ReadBufferSize = 1 << 16,
            DtrEnable = hasControlLines,
            RtsEnable = hasControlLines,
        };
        try
        {
            port.Open();
            return port;
        }
        catch (IOException) when (hasControlLines)
        {
            port.Dispose();
            return Open(hasControlLines: false);
        }
    }

    private void ReadLines(Stream port)
    {
        var (bytes, filled) = (new byte[Esp32Log.LongestLine], 0);
        while (!closed.IsSet)
        {
            var asked = clock.Elapsed.TotalSeconds;
            try
            {
                filled += port.Read(bytes, filled, bytes.Length - filled) is > 0 and var read ? read : throw new EndOfStreamException();
            }
            catch (TimeoutException)
            {
                lines.QuietUntil(asked);
                continue;
            }

            var (rest, now) = (bytes.AsMemory(0, filled), clock.Elapsed.TotalSeconds);
            while (LineLength(rest.Span) is > 0 and var length)
            {
                lines.Add(now, new(0, rest[..length].ToArray()));
                rest = rest[length..];
            }

            rest.CopyTo(bytes);
            filled = rest.Length;
        }
    }
}
