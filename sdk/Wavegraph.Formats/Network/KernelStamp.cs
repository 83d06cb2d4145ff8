using System.Net.Sockets;
using System.Runtime.InteropServices;

namespace Wavegraph.Formats;

/// <summary>When a datagram reached the machine, which a busy or stalled program learns only later. Linux alone tells it.</summary>
internal static class KernelStamp
{
    private const nuint LastStampInNanoseconds = 0x8907;

    /// <summary>For how many seconds the datagram that was last received had waited. The first call turns the stamps on.</summary>
    public static double Age(Socket socket)
    {
        if (!OperatingSystem.IsLinux() || Control((int)socket.Handle, LastStampInNanoseconds, out var stamp) != 0)
            return 0;
        var now = DateTime.UtcNow - DateTime.UnixEpoch;
        return Math.Max(0, (now - TimeSpan.FromSeconds(stamp.Seconds)).TotalSeconds - 1e-9 * stamp.Nanoseconds);
    }

    [DllImport("libc", EntryPoint = "ioctl")]
    private static extern int Control(int socket, nuint request, out Stamp stamp);

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Stamp(nint Seconds, nint Nanoseconds);
}
