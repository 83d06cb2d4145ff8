namespace Wavegraph.RoundTrip.Cancellation;

internal static class Readings
{
    /// <summary>A frame with the clocks and carrier offsets of another that has the same links.</summary>
    public static bool HasReadings(this CsiFrame frame) => !frame.Clocks.IsEmpty && !frame.CarrierOffsets.IsEmpty;
}
