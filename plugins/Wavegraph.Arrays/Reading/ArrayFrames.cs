using System.Runtime.CompilerServices;
using Wavegraph.Formats;
using Wavegraph.Numerics;

namespace Wavegraph.Arrays.Reading;

/// <summary>The frames of a recording folder's csi.npy, with the arrays that may stand beside it.</summary>
internal sealed class ArrayFrames(string folder, Site site, SiteFile file, NodeContext context) : OpenedInput
{
    // Frames are cut from one array of about this many values, which is quicker to come by than many, and need not be cleared.
    private const int SlabValues = 16 << 10;

    private readonly int links = site.Links.Count,
        subcarriers = site.OffsetsHz.Count;
    private ArraySegment<float> slab = ArraySegment<float>.Empty;
    private long notFinite;
    private bool hasPhase;

    public override string Format => "npy";

    public override Feed<CsiFrame> Frames()
    {
        var statedRate = file.FrameRateHz;
        using var csi = OpenCsi();
        using var times = Beside("time.npy", csi);
        using var clocks = Beside("clock.npy", csi, links);
        var sampling = times is null ? new(statedRate, IsEven: true) : Sampling.Of(Times(), statedRate, context);
        if (times is null && statedRate is null)
            throw new InputException(
                $"{folder} does not say when its frames were taken. Give \"frameRateHz\" in {SiteFile.Name}, or add time.npy."
            );
        var header = sampling.ToHeader().WithFramesOf(site);

        // Receivers that each keep a clock have an oscillator each.
        return new(file.WithFacts(clocks is null ? header : header.WithFact(Facts.CoherentOverTime, false)), Read(sampling.Rate ?? 1));
    }

    public static string NotFiniteWarning(string path, long count) =>
        $"{path} has {Words.Count(count, "value")} that are NaN or infinite among good ones. They are marked 0, which stands for no reading.";

    /// <summary>Keeps the promise that a link is either all NaN or all finite, and says how many values it set to 0.</summary>
    [MethodImpl(Simd.Hot)]
    public static int MarkLosses(Span<float> real, Span<float> imaginary, int subcarriers)
    {
        if (Simd.AreFinite(real) && Simd.AreFinite(imaginary))
            return 0;
        var zeroed = 0;
        for (var first = 0; first < real.Length; first += subcarriers)
            zeroed += MarkLoss(real.Slice(first, subcarriers), imaginary.Slice(first, subcarriers));
        return zeroed;
    }

    private IEnumerable<double> Times()
    {
        using var times = NpyReader.Open(Readers.Find(folder, "time.npy")!, context);
        var block = new double[1024];
        for (var left = times.Rows; left > 0; left -= block.Length)
        {
            var count = (int)Math.Min(left, block.Length);
            times.Read(block.AsSpan(0, count));
            for (var i = 0; i < count; i++)
                yield return block[i];
        }
    }

    private IEnumerable<Timed<CsiFrame>> Read(double rate)
    {
        using var csi = OpenCsi();
        using NpyReader? times = Beside("time.npy", csi),
            clocks = Beside("clock.npy", csi, links),
            offsets = Beside("cfo.npy", csi, links);
        var previous = double.NegativeInfinity;
        for (long index = 0; index < csi.Rows; index++)
        {
            var time = index / rate;
            times?.Read(new Span<double>(ref time));
            if (!(time >= previous) || double.IsInfinity(time))
                throw new InputException(
                    $"{times!.Path} has {time} for frame {index}, after {previous}. Times must be finite and never decrease: sort the frames."
                );
            yield return new(previous = time, ReadFrame(csi, clocks, offsets));
        }

        // In signal strength a missed reading is usual, and the nodes that take it leave it out. In CSI it is damage.
        if (notFinite > 0 && !hasPhase)
            context.Note($"{csi.Path} has {Words.Count(notFinite, "missed reading")}.");
        else if (notFinite > 0)
            context.Warn(NotFiniteWarning(csi.Path, notFinite));
    }

    [MethodImpl(Simd.Hot)]
    private CsiFrame ReadFrame(NpyReader csi, NpyReader? clocks, NpyReader? offsets)
    {
        var times = clocks is null ? null : new double[links];
        var hertz = offsets is null ? null : new float[links];
        clocks?.Read(times.AsSpan());
        offsets?.Read(hertz.AsSpan());
        var size = links * subcarriers;
        if (slab.Count == 0)
            slab = GC.AllocateUninitializedArray<float>(2 * size * Math.Max(1, SlabValues / (2 * size)));
        var planes = slab[..(2 * size)];
        slab = slab[(2 * size)..];
        Span<float> real = planes.AsSpan(0, size),
            imaginary = planes.AsSpan(size);
        if (!csi.ReadComplex(real, imaginary))
        {
            notFinite += MarkLosses(real, imaginary, subcarriers);
            foreach (var value in imaginary)
                hasPhase |= Math.Abs(value) > 0;
        }

        return CsiFrame.Of(links, subcarriers, planes, times, hertz);
    }

    [MethodImpl(Simd.Hot)]
    private static int MarkLoss(Span<float> real, Span<float> imaginary)
    {
        if (Simd.AreFinite(real) && Simd.AreFinite(imaginary))
            return 0;
        var bad = 0;
        for (var i = 0; i < real.Length; i++)
        {
            if (!float.IsFinite(real[i] + imaginary[i]))
                (real[i], imaginary[i], bad) = (0, 0, bad + 1);
        }

        if (bad < real.Length)
            return bad;
        real.Fill(float.NaN);
        imaginary.Fill(float.NaN);
        return 0;
    }

    private NpyReader OpenCsi()
    {
        var csi = NpyReader.Open(Readers.Find(folder, "csi.npy")!, context);
        if (!csi.Header.IsComplex || !csi.Header.Shape.Skip(1).SequenceEqual([links, subcarriers]))
        {
            throw new InputException(
                $"{csi.Path} is {csi.Header}, and {SiteFile.Name} has {Words.Count(links, "link")} and {Words.Count(subcarriers, "subcarrier")}. "
                    + "Save complex values as [frame, link, subcarrier], or correct the site."
            );
        }

        if (csi.Rows == 0)
            throw new InputException($"{csi.Path} holds no complete frame. Save or copy it again.");
        if (csi.Rows < csi.Header.Shape[0])
            context.Warn(
                $"{csi.Path} is cut short: {csi.Rows} of its {csi.Header.Shape[0]} frames are there, and are used. Copy it again for the rest."
            );
        return csi;
    }

    private NpyReader? Beside(string name, NpyReader csi, params int[] row)
    {
        if (Readers.Find(folder, name) is not { } path)
            return null;
        var array = NpyReader.Open(path, context);
        int[] shape = [csi.Header.Shape[0], .. row];
        if (array.Header.IsComplex || !array.Header.Shape.SequenceEqual(shape))
            throw new InputException(
                $"{path} is {array.Header}, which does not match csi.npy. Save real numbers as [{string.Join(", ", shape)}]."
            );
        return array.Rows >= csi.Rows
            ? array
            : throw new InputException($"{path} is cut short: it covers {array.Rows} of {csi.Rows} frames. Copy it again.");
    }
}
