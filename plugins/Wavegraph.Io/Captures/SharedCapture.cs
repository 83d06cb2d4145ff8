namespace Wavegraph.Io.Captures;

/// <summary>Marks packets that all of a site's radios reported into one file, as round-trip devices do.</summary>
internal sealed record SharedCapture;
