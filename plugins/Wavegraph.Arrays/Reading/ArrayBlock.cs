using System.Runtime.CompilerServices;
using Wavegraph.Arrays.Storage;
using Wavegraph.Numerics;

namespace Wavegraph.Arrays.Reading;

/// <summary>
/// The part of an array that is in memory: some steps along one axis, with all of the other axes. Each combination of the slower
/// axes has those steps in one run of the file, so a block is gathered run by run, and no byte is read twice.
/// </summary>
internal sealed class ArrayBlock
{
    // Large, so that runs are long where frames vary fastest.
    private const int MostValues = 1 << 20,
        MostInOneRun = 1 << 16;

    private readonly long length;
    private readonly int runs,
        stepValues,
        steps;
    private (Bytes Source, Numbers Real, Numbers? Imaginary) parts;
    private byte[] first = [],
        second = [],
        imaginaries = [];

    /// <summary>For stepping through every element, in the file's order.</summary>
    public ArrayBlock(long count) => (length, runs, stepValues, steps, Strides) = (count, 1, 1, (int)Math.Min(count, MostInOneRun), [1]);

    /// <summary>For stepping along an axis of arrays like this one. With an axis of -1, the whole array is one step.</summary>
    public ArrayBlock(StoredArray like, int axis)
    {
        length = axis < 0 ? 1 : like.Shape[axis];
        var values = (int)(like.Count / length);
        stepValues = axis < 0 ? values : (int)StoredArray.StridesOf(like.Shape, like.IsColumnMajor)[axis];
        runs = values / stepValues;
        steps = (int)Math.Clamp(Math.Min(MostValues, (long)runs * MostInOneRun) / values, 1, length);
        int[] shape = [.. like.Shape.Select((whole, other) => other == axis ? steps : whole)];
        Strides = Array.ConvertAll(StoredArray.StridesOf(shape, like.IsColumnMajor), stride => (int)stride);
    }

    /// <summary>How many elements lie between neighbours along each axis, in the block.</summary>
    public int[] Strides { get; }

    /// <summary>Where each step starts in the block, which holds it until the next is asked for.</summary>
    public IEnumerable<int> Steps(StoredArray array)
    {
        for (long done = 0; done < length; done += steps)
        {
            var count = (int)Math.Min(steps, length - done);
            Load(array, done, count);
            for (var step = 0; step < count; step++)
                yield return step * stepValues;
        }
    }

    [MethodImpl(Simd.Inline)]
    public double Real(int at) => parts.Real.At(first, at);

    [MethodImpl(Simd.Inline)]
    public double Imaginary(int at) => parts.Imaginary is { } numbers ? numbers.At(imaginaries, at) : 0;

    private void Load(StoredArray array, long from, int count)
    {
        try
        {
            var (_, real, imaginary) = parts = from == 0 ? array.Locate() : parts;
            imaginaries = Gather(real, ref first, from, count);
            if (imaginary is not null && imaginary.Start != real.Start)
                imaginaries = Gather(imaginary, ref second, from, count);
        }
        catch (Exception error) when (ArrayFile.IsDamage(error))
        {
            throw ArrayFile.Damaged(array.Path, error);
        }
    }

    private byte[] Gather(Numbers numbers, ref byte[] into, long from, int count)
    {
        var stepBytes = stepValues * numbers.Stride;
        if (into.Length < runs * steps * stepBytes)
            into = new byte[runs * steps * stepBytes];
        if (count == length)
            parts.Source.Fill(numbers.Start, into.AsSpan(0, runs * count * stepBytes));
        for (var run = 0; run < runs && count < length; run++)
            parts.Source.Fill(numbers.Start + (run * length + from) * stepBytes, into.AsSpan(run * steps * stepBytes, count * stepBytes));
        return into;
    }
}
