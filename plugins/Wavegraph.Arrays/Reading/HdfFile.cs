using System.Reflection;
using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;
using Wavegraph.Arrays.Storage;
using Wavegraph.Formats;

namespace Wavegraph.Arrays.Reading;

/// <summary>The numeric datasets of an HDF5 file, or of a MAT file of version 7.3, whose axes are then given in MATLAB's order.</summary>
internal sealed class HdfFile(Bytes bytes, string path, bool isMatlab, Spool spool) : IDisposable
{
    // Links may form a loop.
    private const int Deepest = 12;
    private const int LargestElement = 32,
        LargestPiece = 256 << 20,
        LeastUserBlock = 512;

    private readonly Watched watched = new(bytes);
    private NativeFile? file;

    public static bool StartsAt(ReadOnlySpan<byte> head) => SuperblockIn(head) >= 0;

    /// <summary>PureHDF throws every kind of exception at a damaged file, and wraps ours.</summary>
    public static T Guarded<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not InputException)
        {
            throw error.GetBaseException() as InputException
                ?? new InputException(
                    $"{path} cannot be read as HDF5 ({error.GetBaseException().Message.TrimEnd('.')}). "
                        + "Copy it again, or save it in a format older than HDF5 2.0, with no compression other than gzip.",
                    error
                );
        }
    }

    /// <summary>The arrays, which are found anew each time that they are gone through.</summary>
    public IEnumerable<StoredArray> List()
    {
        using var walk = Guarded(path, () => Walk(file ??= H5File.Open(watched), "", 0).GetEnumerator());
        while (Guarded(path, walk.MoveNext))
            yield return walk.Current;
    }

    public void Dispose()
    {
        file?.Dispose();
        watched.Dispose();
    }

    /// <summary>The signature may follow a block of the user's own, of 512 bytes or any doubling of that.</summary>
    private static int SuperblockIn(ReadOnlySpan<byte> head)
    {
        for (var at = 0; at < head.Length; at = Math.Max(LeastUserBlock, 2 * at))
        {
            if (head[at..] is [0x89, (byte)'H', (byte)'D', (byte)'F', ..])
                return at;
        }

        return -1;
    }

    private static Numbers? NumbersOf(IH5DataType type, int offset, int stride) =>
        (type.Class, type.Size) switch
        {
            _ when stride > LargestElement || offset < 0 || offset > stride - type.Size => null,
            (H5DataTypeClass.FloatingPoint, 2 or 4 or 8) => new('f', type.Size, stride, IsBigEndian(type), offset),
            (H5DataTypeClass.FixedPoint, 1 or 2 or 4 or 8) => new(
                type.FixedPoint.IsSigned ? 'i' : 'u',
                type.Size,
                stride,
                IsBigEndian(type),
                offset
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
            IH5Dataset { Type.Class: H5DataTypeClass.Reference } cell when isMatlab => Whole<NativeObjectReference1>(cell)
                .SelectMany((reference, index) => Walk(file!.Get(reference), $"{name}{{{index}}}", depth + 1)),
            NativeDataset dataset when !dataset.AttributeExists("MATLAB_empty") && ArrayOf(dataset, name) is { } array => [array],
            _ => [],
        };

    private StoredArray? ArrayOf(NativeDataset dataset, string name)
    {
        var (type, shape) = (dataset.Type, Lengths(dataset.Space.Dimensions));

        // Complex numbers are pairs called r and i, or real and imag.
        var (real, imaginary) =
            type.Class == H5DataTypeClass.Compound
            && type.Compound.Members is [{ Name: ['r' or 'R', ..] } first, { Name: ['i' or 'I', ..] } second]
                ? (NumbersOf(first.Type, first.Offset, type.Size), NumbersOf(second.Type, second.Offset, type.Size))
                : (NumbersOf(type, 0, type.Size), null);
        if (real is null)
            return null;

        // Chunks that were unpacked serve the next pass too.
        Bytes? chunks = null;
        Bytes Source() => dataset.Layout.Class == H5DataLayoutClass.Chunked ? Tiled(dataset, shape, ref chunks) : Plain(dataset, shape);
        int[] shown = isMatlab ? [.. Enumerable.Reverse(shape)] : shape;
        return new(path, name, shown, isMatlab, imaginary is not null, StoredArray.Size(shape) * type.Size, () =>
            (Guarded(path, Source), real, imaginary)
        );
    }

    private TiledBytes Tiled(NativeDataset dataset, int[] shape, ref Bytes? chunks)
    {
        var chunk = Lengths(dataset.Layout.Chunks);
        CheckPiece(dataset, chunk);
        HdfChunks Open() => new(dataset, shape, chunk, path);
        spool.CheckSize(Open().Length);
        return new(chunks ??= new PackedBytes(Open, Open().Length, spool), shape, chunk, dataset.Type.Size);
    }

    /// <summary>A dataset that lies in one stretch of the file is read straight from where PureHDF fetches its first element.</summary>
    private Bytes Plain(NativeDataset dataset, int[] shape)
    {
        watched.DataAt = null;
        if (dataset.Layout.Class == H5DataLayoutClass.Contiguous && shape.Length > 0)
            dataset.Read<byte[]>(fileSelection: new PointSelection(new ulong[1, shape.Length]));
        return watched.DataAt is { } start
            ? new Stretch(bytes, start, bytes.Length - start)
            : new FileBytes(new MemoryStream(Whole<byte>(dataset)));
    }

    private T[] Whole<T>(IH5Dataset dataset)
    {
        CheckPiece(dataset, Lengths(dataset.Space.Dimensions));
        return dataset.Read<T[]>();
    }

    private void CheckPiece(IH5Dataset dataset, int[] lengths)
    {
        if (StoredArray.Size(lengths) * dataset.Type.Size > LargestPiece)
            throw new InputException(
                $"{dataset.Name} in {path} can only be read in pieces of more than {LargestPiece >> 20} MB. "
                    + "Save it in the file itself, with smaller chunks or none."
            );
    }

    private int[] Lengths(ulong[] lengths) =>
        Array.ConvertAll(lengths, length =>
            length <= int.MaxValue
                ? (int)length
                : throw new InputException($"{path} has an axis longer than {int.MaxValue}. Reshape or split the array.")
        );

    private sealed class Watched(Bytes bytes) : Stretch(bytes, 0, bytes.Length), IDatasetStream
    {
        private long? superblock;

        public long? DataAt { get; set; }

        // PureHDF looks for the superblock in the wrong places after a user block of over 512 bytes, so it is shown at the start.
        public override int ReadAt(long at, Span<byte> into) =>
            at < LeastUserBlock && (superblock ??= FindSuperblock()) > 0
                ? base.ReadAt(superblock.Value + at, into[..(int)Math.Min(into.Length, LeastUserBlock - at)])
                : base.ReadAt(at, into);

        public void ReadDataset(Span<byte> buffer)
        {
            DataAt = Position;
            ReadExactly(buffer);
        }

        private long FindSuperblock()
        {
            var head = new byte[Readers.HeadBytes];
            return Math.Max(0, SuperblockIn(head.AsSpan(0, base.ReadAt(0, head))));
        }
    }
}
