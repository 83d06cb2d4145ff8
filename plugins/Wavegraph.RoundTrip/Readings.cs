namespace Wavegraph.RoundTrip;

internal static class Readings
{
    /// <summary>A frame with the clocks and carrier offsets of another that has the same links.</summary>
    public static CsiFrame WithReadingsOf(this CsiFrame frame, CsiFrame other) =>
        frame.WithReadings(
            other.Clocks.IsEmpty ? null : other.Clocks.ToArray(),
            other.CarrierOffsets.IsEmpty ? null : other.CarrierOffsets.ToArray()
        );

    public static bool HasReadings(this CsiFrame frame) => !frame.Clocks.IsEmpty && !frame.CarrierOffsets.IsEmpty;
}
