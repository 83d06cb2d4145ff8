using PureHDF.Selections;
using PureHDF.VOL.Native;
using Wavegraph.Arrays.Storage;

namespace Wavegraph.Arrays.Reading;

/// <summary>
/// A dataset's chunks, unpacked and laid end to end. PureHDF is asked for one element of each, and hands the whole chunk to its
/// cache, which this is. So each is unpacked once, however the chunks cut across frames.
/// </summary>
internal sealed class HdfChunks(NativeDataset dataset, int[] shape, int[] chunk, string path) : Bytes, IReadingChunkCache
{
    // Each request opens the index of chunks anew, so small ones are fetched together.
    private const int BatchBytes = 256 << 10;

    private readonly int chunkBytes = (int)StoredArray.Size(chunk) * dataset.Type.Size;
    private readonly int[] grid = [.. shape.Zip(chunk, (length, step) => (length - 1) / step + 1)];
    private readonly List<Memory<byte>> batch = [];
    private long first;

    public override long Length => (long)(StoredArray.Size(grid) * chunkBytes);

    public override int ReadAt(long at, Span<byte> into)
    {
        var (number, within) = Math.DivRem(at, chunkBytes);
        if ((number < first || number >= first + batch.Count) && !HdfFile.Guarded(path, () => Fetch(number)))
            return 0;
        var count = (int)Math.Min(into.Length, chunkBytes - within);
        batch[(int)(number - first)].Span.Slice((int)within, count).CopyTo(into);
        return count;
    }

    public Memory<byte> GetChunk(ulong chunkIndex, Func<Memory<byte>> chunkReader)
    {
        batch.Add(chunkReader()[..chunkBytes]);
        return batch[^1];
    }

    private bool Fetch(long number)
    {
        var count = (int)Math.Min(Length / chunkBytes - number, Math.Max(BatchBytes / chunkBytes, 1));
        if (count <= 0)
            return false;
        var (corners, strides) = (new ulong[count, shape.Length], StoredArray.StridesOf(grid, false));
        for (var index = 0; index < count; index++)
        {
            for (var axis = 0; axis < shape.Length; axis++)
                corners[index, axis] = (ulong)((number + index) / strides[axis] % grid[axis] * chunk[axis]);
        }

        first = number;
        batch.Clear();
        dataset.Read<byte[]>(new H5DatasetAccess(ChunkCache: this), fileSelection: new PointSelection(corners));
        return true;
    }
}
