namespace Wavegraph.Sensing;

/// <summary>Says why a stream has no site, where giving one would not help.</summary>
/// <param name="Reason">The cause and the remedy.</param>
[HeaderPart("noSite")]
public sealed record NoSite(string Reason);

/// <summary>Marks scans that were merged from sensors of which some are in only a share of them.</summary>
/// <param name="SlowestRate">The scans a second of the slowest sensor.</param>
[HeaderPart("mergedSensors")]
public sealed record MergedSensors(double SlowestRate);

/// <summary>Marks frames that were interpolated to a higher rate, and so hold nothing beyond half the lower one.</summary>
/// <param name="FromRate">The frames a second that were measured.</param>
[HeaderPart("interpolated")]
public sealed record Interpolated(double FromRate);
