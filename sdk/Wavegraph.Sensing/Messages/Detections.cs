using System.Runtime.InteropServices;

namespace Wavegraph.Sensing;

/// <summary>The points found in one scan, with no identities. A scan that found nothing is still sent.</summary>
/// <param name="Items">The points.</param>
[PortType("detections")]
public sealed record Detections(IReadOnlyList<Detection> Items) : IStorable<Detections>, IViewable
{
    /// <inheritdoc/>
    public long Bytes => 64 + 40L * Items.Count;

    /// <inheritdoc/>
    public static Detections FromArrays(IReadOnlyDictionary<string, NdArray> arrays) =>
        new(MemoryMarshal.Cast<double, Detection>(arrays["points"].As<double>()).ToArray());

    /// <summary>One array, <c>points</c>, with the columns x, y, z, weight and Doppler.</summary>
    public IReadOnlyDictionary<string, NdArray> ToArrays() =>
        new Dictionary<string, NdArray>
        {
            ["points"] = NdArray.Of(MemoryMarshal.Cast<Detection, double>(Items.ToArray().AsSpan()), Items.Count, 5),
        };

    /// <inheritdoc/>
    public View Show(StreamHeader header) => new FloorPlanView { Marks = [.. Items.Select(point => new Mark(point.X, point.Y))] };
}

/// <summary>A point where something was found.</summary>
/// <param name="X">Metres.</param>
/// <param name="Y">Metres.</param>
/// <param name="Z">Metres, or NaN.</param>
/// <param name="Weight">Its power, relative to the others of its scan.</param>
/// <param name="Doppler">Its radial speed in metres a second, or NaN.</param>
[StructLayout(LayoutKind.Sequential)]
public readonly record struct Detection(double X, double Y, double Z = double.NaN, double Weight = 1, double Doppler = double.NaN);
