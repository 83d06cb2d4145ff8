using System.Buffers;
using System.Buffers.Binary;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Wavegraph.Formats;

/// <summary>
/// Named arrays under a JSON head: two little-endian 32-bit lengths, the head, and the arrays' bytes in the order in which the
/// head's "arrays" lists them. Bytes that are no block give an <see cref="InvalidDataException"/>.
/// </summary>
/// <param name="Head">Everything but "arrays". A reader ignores the keys that it does not know.</param>
/// <param name="Arrays">The arrays.</param>
public sealed record WireBlock(JsonObject Head, IReadOnlyDictionary<string, NdArray> Arrays)
{
    /// <summary>The size of the two lengths.</summary>
    public const int PrefixBytes = 8;

    private const int LargestHead = 64 << 20,
        LargestData = 1 << 30,
        FirstPiece = 1 << 20;

    /// <summary>A block with no arrays.</summary>
    public WireBlock(JsonObject head)
        : this(head, new Dictionary<string, NdArray>()) { }

    /// <summary>Reads bytes that are exactly one block. The arrays keep the memory.</summary>
    public static WireBlock Parse(ReadOnlyMemory<byte> bytes) =>
        bytes.Length >= PrefixBytes && SizeOf(bytes.Span) == bytes.Length
            ? WireCodec.Checked(() => Split(bytes[PrefixBytes..], BinaryPrimitives.ReadInt32LittleEndian(bytes.Span)))
            : throw new InvalidDataException("its lengths do not match its size");

    /// <summary>The next block, or null at the end. A stream that ends inside one gives an <see cref="EndOfStreamException"/>.</summary>
    public static WireBlock? Read(Stream stream)
    {
        var bytes = new byte[PrefixBytes];
        var filled = stream.ReadAtLeast(bytes, PrefixBytes, throwOnEndOfStream: false);
        if (filled < PrefixBytes)
            return filled == 0 ? null : throw new EndOfStreamException();

        // The buffer grows only as bytes arrive, so a damaged length costs no more memory than the stream has.
        for (var size = SizeOf(bytes); filled < size; filled = bytes.Length)
        {
            Array.Resize(ref bytes, (int)Math.Min(size, Math.Max(FirstPiece, 4L * filled)));
            stream.ReadExactly(bytes.AsSpan(filled));
        }

        return Parse(bytes);
    }

    /// <summary>The block as it is stored or sent.</summary>
    public byte[] ToBytes()
    {
        var start = Start();
        var bytes = new byte[checked(start.Length + Arrays.Values.Sum(array => array.Data.Length))];
        Write(start, new MemoryStream(bytes));
        return bytes;
    }

    /// <summary>Writes the same bytes, without first copying large arrays.</summary>
    public void WriteTo(Stream stream) => Write(Start(), stream);

    private static int SizeOf(ReadOnlySpan<byte> prefix) =>
        (BinaryPrimitives.ReadInt32LittleEndian(prefix), BinaryPrimitives.ReadInt32LittleEndian(prefix[4..]))
            is ( > 0 and <= LargestHead and var head, >= 0 and <= LargestData and var data)
            ? PrefixBytes + head + data
            : throw new InvalidDataException("it does not start with two lengths");

    private static WireBlock Split(ReadOnlyMemory<byte> body, int headBytes)
    {
        var head = JsonNode.Parse(body.Span[..headBytes]) as JsonObject ?? throw new InvalidDataException("its head is no JSON object");
        var (arrays, rest) = (new Dictionary<string, NdArray>(), body[headBytes..]);
        foreach (var (name, entry) in head["arrays"]?.AsObject() ?? [])
        {
            if (entry is not JsonArray { Count: 2 } pair || pair[0]?.GetValue<string>() is not [_, _] type || pair[1] is not JsonArray axes)
                throw new InvalidDataException($"the array '{name}' has no type and shape");
            int[] shape = [.. axes.Select(length => length?.GetValue<int>() ?? -1)];
            var size = shape.Aggregate((long)(type[1] - '0'), (product, length) => checked(product * length));
            if (Array.Exists(shape, length => length < 0) || size > rest.Length)
                throw new InvalidDataException($"the array '{name}' is larger than its block");
            arrays[name] = new(type, shape, rest[..(int)size]);
            rest = rest[(int)size..];
        }

        head.Remove("arrays");
        return rest.IsEmpty ? new(head, arrays) : throw new InvalidDataException("it has bytes that belong to no array");
    }

    private void Write(byte[] start, Stream stream)
    {
        stream.Write(start);
        foreach (var array in Arrays.Values)
            stream.Write(array.Data.Span);
    }

    /// <summary>The lengths and the head.</summary>
    private byte[] Start()
    {
        var head = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(head))
            WriteHead(json);
        var bytes = new byte[PrefixBytes + head.WrittenCount];
        BinaryPrimitives.WriteInt32LittleEndian(bytes, head.WrittenCount);
        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(4), Arrays.Values.Sum(array => array.Data.Length));
        head.WrittenSpan.CopyTo(bytes.AsSpan(PrefixBytes));
        return bytes;
    }

    private void WriteHead(Utf8JsonWriter json)
    {
        json.WriteStartObject();
        foreach (var (key, value) in Head)
        {
            json.WritePropertyName(key);
            if (value is null)
                json.WriteNullValue();
            value?.WriteTo(json);
        }

        json.WriteStartObject("arrays");
        foreach (var (name, array) in Arrays)
        {
            json.WriteStartArray(name);
            json.WriteStringValue(array.ElementType);
            json.WriteStartArray();
            foreach (var length in array.Shape)
                json.WriteNumberValue(length);
            json.WriteEndArray();
            json.WriteEndArray();
        }

        json.WriteEndObject();
        json.WriteEndObject();
    }
}
