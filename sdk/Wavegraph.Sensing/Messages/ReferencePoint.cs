namespace Wavegraph.Sensing;

/// <summary>A frame from a transmitter at a known place, from which an array is calibrated.</summary>
/// <param name="Frame">What the array measured.</param>
/// <param name="Position">Where the transmitter stood.</param>
[PortType("reference-points")]
public sealed record ReferencePoint(CsiFrame Frame, Point3 Position) : IStorable<ReferencePoint>, IViewable
{
    /// <inheritdoc/>
    public long Bytes => 48 + Frame.Bytes;

    /// <inheritdoc/>
    public static ReferencePoint FromArrays(IReadOnlyDictionary<string, NdArray> arrays)
    {
        var position = arrays["position"].As<double>();
        return new(CsiFrame.FromArrays(arrays), new(position[0], position[1], position[2]));
    }

    /// <inheritdoc/>
    public string? Misfit(ReadOnlySpan<int> axes) => Frame.Misfit(axes);

    /// <inheritdoc/>
    public IReadOnlyDictionary<string, NdArray> ToArrays() =>
        new Dictionary<string, NdArray>(Frame.ToArrays()) { ["position"] = NdArray.Of([Position.X, Position.Y, Position.Z]) };

    /// <inheritdoc/>
    public View Show(StreamHeader header) => new FloorPlanView { Marks = [new(Position.X, Position.Y)] };
}
