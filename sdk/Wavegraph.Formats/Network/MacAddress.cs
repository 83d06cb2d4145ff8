using System.Globalization;
using System.Net.NetworkInformation;

namespace Wavegraph.Formats;

/// <summary>A WiFi device's address.</summary>
/// <param name="Value">48 bits, the first byte highest.</param>
public readonly record struct MacAddress(long Value)
{
    /// <summary>Its bytes.</summary>
    public const int Size = 6;

    /// <summary>The address at the start of some bytes.</summary>
    public static MacAddress Read(ReadOnlySpan<byte> bytes)
    {
        var value = 0L;
        foreach (var part in bytes[..Size])
            value = value << 8 | part;
        return new(value);
    }

    /// <summary>The address that is written as aa:bb:cc:dd:ee:ff or with hyphens, or null.</summary>
    public static MacAddress? Parse(string? text) =>
        PhysicalAddress.TryParse(text, out var address) && address.GetAddressBytes() is { Length: Size } bytes ? Read(bytes) : null;

    /// <summary>Writes its six bytes.</summary>
    public void Write(Span<byte> bytes)
    {
        for (var i = 0; i < Size; i++)
            bytes[i] = (byte)(Value >> 8 * (Size - 1 - i));
    }

    /// <inheritdoc/>
    public override string ToString() =>
        string.Join(':', Value.ToString("x12", CultureInfo.InvariantCulture).Chunk(2).Select(pair => new string(pair)));
}
