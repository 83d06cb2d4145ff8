using System.Globalization;

namespace Wavegraph.Mqtt.Publishing;

internal static class WallClock
{
    // Seconds since 1970 that a date can hold.
    private const double Latest = 2e11;

    /// <summary>A message's time in ISO 8601. For a stream that does not say when it was recorded, the present.</summary>
    public static string Of(StreamHeader header, double time) =>
        (
            header.FindPart<StartTime>() is { } start && start.UnixSeconds + time - start.Time is > 0 and < Latest and var seconds
                ? DateTime.UnixEpoch.AddSeconds(seconds)
                : DateTime.UtcNow
        ).ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture);
}
