namespace Wavegraph.Radios.Captures;

/// <summary>Marks packets that all of a site's radios reported into one file, as round-trip devices do.</summary>
[HeaderPart("sharedCapture")]
internal sealed record SharedCapture;
