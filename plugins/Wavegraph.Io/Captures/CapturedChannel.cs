namespace Wavegraph.Io.Captures;

/// <summary>The carrier that a stream's radios reported themselves, which no site overrules.</summary>
internal sealed record CapturedChannel(double CarrierHz);
