using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Wavegraph.Radios.Logs;

/// <summary>Takes packed little-endian fields off the front of a record. It throws <see cref="InvalidDataException"/> at the end.</summary>
internal ref struct Fields(ReadOnlySpan<byte> bytes)
{
    public ReadOnlySpan<byte> Rest { get; private set; } = bytes;

    public ReadOnlySpan<byte> Take(long count)
    {
        if (count < 0 || count > Rest.Length)
            throw new InvalidDataException("A field runs past the end of its record.");
        var taken = Rest[..(int)count];
        Rest = Rest[(int)count..];
        return taken;
    }

    public T Read<T>()
        where T : unmanaged => MemoryMarshal.Read<T>(Take(Unsafe.SizeOf<T>()));
}
