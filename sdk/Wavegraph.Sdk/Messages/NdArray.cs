using System.Runtime.InteropServices;

namespace Wavegraph;

/// <summary>An array as NumPy holds it: little-endian, with the last axis fastest.</summary>
public sealed class NdArray
{
    /// <summary>Wraps stored bytes, which must fill the shape exactly.</summary>
    /// <param name="elementType">NumPy's code: <c>u1</c>, <c>i4</c>, <c>i8</c>, <c>f4</c>, <c>f8</c> or <c>c8</c>.</param>
    /// <param name="shape">The length of each axis.</param>
    /// <param name="data">The elements.</param>
    public NdArray(string elementType, IReadOnlyList<int> shape, ReadOnlyMemory<byte> data)
    {
        if (elementType is not ("u1" or "i4" or "i8" or "f4" or "f8" or "c8"))
            throw new ArgumentException($"Arrays of '{elementType}' are not supported.", nameof(elementType));
        if (shape.Aggregate((long)(elementType[1] - '0'), (bytes, length) => checked(bytes * length)) != data.Length)
            throw new ArgumentException($"{data.Length} bytes do not fill [{string.Join(", ", shape)}] of {elementType}.", nameof(data));
        (ElementType, Shape, Data) = (elementType, shape, data);
    }

    /// <summary>NumPy's code for the elements.</summary>
    public string ElementType { get; }

    /// <summary>The length of each axis.</summary>
    public IReadOnlyList<int> Shape { get; }

    /// <summary>The elements.</summary>
    public ReadOnlyMemory<byte> Data { get; }

    /// <summary>Copies bytes, ints, longs, floats or doubles. With no shape the array has one axis.</summary>
    public static NdArray Of<T>(ReadOnlySpan<T> values, params int[] shape)
        where T : unmanaged => new(CodeOf<T>(), shape.Length > 0 ? shape : [values.Length], MemoryMarshal.AsBytes(values).ToArray());

    /// <summary>Copies complex numbers from their real and imaginary parts.</summary>
    public static NdArray OfComplex(ReadOnlySpan<float> real, ReadOnlySpan<float> imaginary, params int[] shape)
    {
        var data = new byte[8 * real.Length];
        var pairs = MemoryMarshal.Cast<byte, float>(data.AsSpan());
        for (var i = 0; i < real.Length; i++)
            (pairs[2 * i], pairs[2 * i + 1]) = (real[i], imaginary[i]);
        return new("c8", shape.Length > 0 ? shape : [real.Length], data);
    }

    /// <summary>The elements, which must be of this type.</summary>
    public ReadOnlySpan<T> As<T>()
        where T : unmanaged => MemoryMarshal.Cast<byte, T>(DataOf(CodeOf<T>()));

    /// <summary>Copies complex elements into their real and imaginary parts.</summary>
    public void CopyComplex(Span<float> real, Span<float> imaginary)
    {
        var pairs = MemoryMarshal.Cast<byte, float>(DataOf("c8"));
        for (var i = 0; i < pairs.Length / 2; i++)
            (real[i], imaginary[i]) = (pairs[2 * i], pairs[2 * i + 1]);
    }

    private ReadOnlySpan<byte> DataOf(string code) =>
        code == ElementType ? Data.Span : throw new InvalidDataException($"An array holds {ElementType} where {code} was expected.");

    private static string CodeOf<T>() =>
        Type.GetTypeCode(typeof(T)) switch
        {
            TypeCode.Byte => "u1",
            TypeCode.Int32 => "i4",
            TypeCode.Int64 => "i8",
            TypeCode.Single => "f4",
            TypeCode.Double => "f8",
            _ => throw new NotSupportedException($"Arrays of {typeof(T).Name} are not supported."),
        };
}
