namespace Wavegraph;

/// <summary>When a stream was recorded. A run puts inputs that have this on one clock.</summary>
/// <param name="Time">The stream's own time at its start.</param>
/// <param name="UnixSeconds">The seconds since 1970 at that instant.</param>
[HeaderPart("startTime")]
public sealed record StartTime(double Time, double UnixSeconds);
