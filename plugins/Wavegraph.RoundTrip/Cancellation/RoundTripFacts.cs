namespace Wavegraph.RoundTrip.Cancellation;

internal static class RoundTripFacts
{
    /// <summary>
    /// Each link is an exchange's request times its response. Its clock is the asker's receive time less the responder's, and its
    /// carrier offset is the one that the asker measured.
    /// </summary>
    public const string Product = "round-trip-product";
}
