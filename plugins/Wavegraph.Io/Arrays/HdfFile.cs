using System.Reflection;
using PureHDF;
using PureHDF.VOL.Native;

namespace Wavegraph.Io.Arrays;

/// <summary>The numeric datasets of an HDF5 file, or of a MAT file of version 7.3, whose axes are then given in MATLAB's order.</summary>
internal sealed class HdfFile(NativeFile file, string path, bool isMatlab)
{
    // Links may form a loop.
    private const int Deepest = 12;

    public static bool StartsAt(ReadOnlySpan<byte> head) => head is [0x89, (byte)'H', (byte)'D', (byte)'F', ..];

    public static List<StoredArray> Read(Stream stream, string path, bool isMatlab)
    {
        try
        {
            using var file = H5File.Open(
                stream.CanSeek ? stream : new MemoryStream(StoredArray.ReadUpTo(stream, double.PositiveInfinity, path).ToArray())
            );
            return [.. new HdfFile(file, path, isMatlab).Walk(file, "", 0)];
        }
        catch (Exception error) when (error is not (InputException or OutOfMemoryException))
        {
            throw new InputException(
                $"{path} cannot be read as HDF5 ({error.Message.TrimEnd('.')}). Copy it again, or save it with no compression other than gzip.",
                error
            );
        }
    }

    private static Numbers? NumbersOf(IH5DataType type, int offset, int stride, Func<byte[]> bytes) =>
        (type.Class, type.Size) switch
        {
            (H5DataTypeClass.FloatingPoint, 2 or 4 or 8) => new(bytes().AsMemory(offset), 'f', type.Size, stride, IsBigEndian(type)),
            (H5DataTypeClass.FixedPoint, 1 or 2 or 4 or 8) => new(
                bytes().AsMemory(offset),
                type.FixedPoint.IsSigned ? 'i' : 'u',
                type.Size,
                stride,
                IsBigEndian(type)
            ),
            _ => null,
        };

    /// <summary>PureHDF neither swaps bytes nor says in public that they need it, so its own record of the type is asked.</summary>
    private static bool IsBigEndian(IH5DataType type)
    {
        const BindingFlags Any = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;
        static object? Property(object? owner, string name) => owner?.GetType().GetProperty(name, Any)?.GetValue(owner);
        var order = type.GetType()
            .GetFields(Any)
            .Select(field => Property(Property(field.GetValue(type), "BitField"), "ByteOrder"))
            .OfType<Enum>()
            .First();
        return order.ToString() == "BigEndian";
    }

    private IEnumerable<StoredArray> Walk(IH5Object node, string name, int depth) =>
        node switch
        {
            _ when depth > Deepest => [],
            IH5Group group => group
                .Children()
                .Where(child => !child.Name.StartsWith('#'))
                .SelectMany(child => Walk(child, name == "" ? child.Name : name + (isMatlab ? '.' : '/') + child.Name, depth + 1)),
            IH5Dataset { Type.Class: H5DataTypeClass.Reference } cell when isMatlab => cell.Read<NativeObjectReference1[]>()
                .SelectMany((reference, index) => Walk(file.Get(reference), $"{name}{{{index}}}", depth + 1)),
            IH5Dataset dataset when !dataset.AttributeExists("MATLAB_empty") && ArrayOf(dataset, name) is { } array => [array],
            _ => [],
        };

    private StoredArray? ArrayOf(IH5Dataset dataset, string name)
    {
        var (type, shape) = (dataset.Type, Array.ConvertAll(dataset.Space.Dimensions, length => (int)Math.Min(length, int.MaxValue)));
        if (StoredArray.Size(shape) == 0)
            return null;
        byte[]? stored = null;
        byte[] Bytes()
        {
            if (stored is null)
                StoredArray.CheckRoom(StoredArray.Size(shape) * type.Size, path);
            return stored ??= dataset.Read<byte[]>();
        }

        // Complex numbers are pairs called r and i, or real and imag.
        var (real, imaginary) =
            type.Class == H5DataTypeClass.Compound
            && type.Compound.Members is [{ Name: ['r' or 'R', ..] } first, { Name: ['i' or 'I', ..] } second]
                ? (NumbersOf(first.Type, first.Offset, type.Size, Bytes), NumbersOf(second.Type, second.Offset, type.Size, Bytes))
                : (NumbersOf(type, 0, type.Size, Bytes), null);
        return real is null ? null : new(name, isMatlab ? [.. Enumerable.Reverse(shape)] : shape, isMatlab, real, imaginary);
    }
}
