using System.Runtime.InteropServices;
using Wavegraph.Formats;

namespace Wavegraph.Arrays.Writing;

/// <summary>Frames gathered on disk, because every array format needs the final shape before the first value.</summary>
internal sealed class FrameStore(StreamHeader header, Stream values, Stream times) : IDisposable
{
    /// <summary>The facts that a file of arrays keeps, as variables that are 1 or 0.</summary>
    public static IReadOnlyDictionary<string, string> FactsByVariable { get; } =
        new Dictionary<string, string>
        {
            ["coherentAcrossAntennas"] = Facts.CoherentAcrossAntennas,
            ["coherentOverTime"] = Facts.CoherentOverTime,
            ["staticRemoved"] = Facts.StaticRemoved,
        };

    public StreamHeader Header => header;

    /// <summary>Those of <see cref="FactsByVariable"/> that are known.</summary>
    public IEnumerable<(string Variable, double Value)> KnownFacts =>
        FactsByVariable.Where(fact => header.Facts.ContainsKey(fact.Value)).Select(fact => (fact.Key, header.Facts[fact.Value] ? 1.0 : 0));

    public int Frames { get; private set; }

    public int Links { get; } = header.GetFrameShape().Links;

    public int Subcarriers { get; } = header.GetFrameShape().Subcarriers;

    /// <summary>Each subcarrier's offset in hertz, or nothing where the input only counts them.</summary>
    public double[] OffsetsHz => header.Axes[^1].Unit == "Hz" ? [.. header.Axes[^1].Values] : [];

    /// <summary>Pairs of floats, [frame, link, subcarrier], from the start.</summary>
    public Stream Values => Rewound(values);

    /// <summary>A double for each frame, from the start.</summary>
    public Stream Times => Rewound(times);

    public void Add(double time, CsiFrame frame)
    {
        values.Write(NdArray.OfComplex(frame.Real, frame.Imaginary).Data.Span);
        times.Write(BitConverter.GetBytes(time));
        Frames++;
    }

    /// <summary>Writes the values as a .npy file.</summary>
    public void WriteValues(Stream file)
    {
        new NpyHeader("c8", [Frames, Links, Subcarriers]).Write(file);
        Values.CopyTo(file);
    }

    public void WriteTimes(Stream file)
    {
        new NpyHeader("f8", [Frames]).Write(file);
        Times.CopyTo(file);
    }

    public static T[] Read<T>(Stream stream, int count)
        where T : unmanaged
    {
        var items = new T[count];
        stream.ReadExactly(MemoryMarshal.AsBytes(items.AsSpan()));
        return items;
    }

    public void Dispose()
    {
        values.Dispose();
        times.Dispose();
    }

    private static Stream Rewound(Stream stream)
    {
        stream.Position = 0;
        return stream;
    }
}
