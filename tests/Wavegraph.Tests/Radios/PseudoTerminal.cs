using System.Runtime.InteropServices;
using System.Text;

namespace Wavegraph.Tests.Radios;

/// <summary>A Linux pseudo-terminal under a name of our choice, which comes and goes as a USB serial port does.</summary>
internal sealed class PseudoTerminal : IDisposable
{
    // O_RDWR, O_NOCTTY, O_NONBLOCK and O_CLOEXEC: what nobody reads is lost, and no child keeps the port alive.
    private const int Flags = 0x2 | 0x100 | 0x800 | 0x80000;

    private readonly int master = posix_openpt(Flags);
    private readonly string link;

    public PseudoTerminal(string link)
    {
        var name = new byte[128];
        Assert.True(master >= 0 && unlockpt(master) == 0 && ptsname_r(master, name, name.Length) == 0, "No pseudo-terminal is free.");
        File.CreateSymbolicLink(this.link = link, Encoding.ASCII.GetString(name).TrimEnd('\0'));
    }

    public void Write(string text) => _ = write(master, Encoding.Latin1.GetBytes(text), text.Length);

    public void Dispose()
    {
        File.Delete(link);
        _ = close(master);
    }

    [DllImport("libc")]
    private static extern int posix_openpt(int flags);

    [DllImport("libc")]
    private static extern int unlockpt(int file);

    [DllImport("libc")]
    private static extern int ptsname_r(int file, byte[] name, nint length);

    [DllImport("libc")]
    private static extern nint write(int file, byte[] bytes, nint length);

    [DllImport("libc")]
    private static extern int close(int file);
}
