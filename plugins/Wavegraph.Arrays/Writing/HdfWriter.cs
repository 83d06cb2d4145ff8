using PureHDF;
using PureHDF.Selections;

namespace Wavegraph.Arrays.Writing;

/// <summary>Writes frames as an HDF5 file with the datasets csi, time and offsetsHz.</summary>
internal static class HdfWriter
{
    private const int BlockValues = 1 << 20;

    public static void Write(Stream stream, FrameStore store)
    {
        var (links, subcarriers) = ((ulong)store.Links, (ulong)store.Subcarriers);
        var csi = new H5Dataset<Pair[]>(fileDims: [(ulong)store.Frames, links, subcarriers]);
        var file = new H5File { ["csi"] = csi, ["time"] = FrameStore.Read<double>(store.Times, store.Frames) };
        if (store.OffsetsHz.Length > 0)
            file["offsetsHz"] = store.OffsetsHz;
        foreach (var (name, value) in store.KnownFacts)
            file[name] = new[] { value };

        // h5py takes a pair called r and i for a complex number.
        using var writer = file.BeginWrite(stream, new() { FieldNameMapper = field => field.Name[..1].ToLowerInvariant() });
        var (values, columns) = (store.Values, store.Links * store.Subcarriers);
        for (int first = 0, count; first < store.Frames; first += count)
        {
            count = Math.Clamp(BlockValues / columns, 1, store.Frames - first);
            writer.Write(
                csi,
                FrameStore.Read<Pair>(values, count * columns),
                fileSelection: new HyperslabSelection(3, [(ulong)first, 0, 0], [(ulong)count, links, subcarriers])
            );
        }
    }

    internal struct Pair(float real, float imaginary)
    {
        public float Real = real,
            Imaginary = imaginary;
    }
}
