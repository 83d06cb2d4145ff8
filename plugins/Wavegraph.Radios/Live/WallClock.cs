namespace Wavegraph.Radios.Live;

internal static class WallClock
{
    /// <summary>Seconds since 1970.</summary>
    public static double Now => (DateTime.UtcNow - DateTime.UnixEpoch).TotalSeconds;
}
