namespace Wavegraph.RoundTrip.Cancellation;

internal static class Readings
{
    /// <summary>Whether a frame has both receive times and carrier offsets.</summary>
    public static bool HasReadings(this CsiFrame frame) => !frame.Clocks.IsEmpty && !frame.CarrierOffsets.IsEmpty;
}
