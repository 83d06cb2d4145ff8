namespace Wavegraph.Mqtt.Publishing;

/// <summary>A payload for a topic, which the broker may keep for those who subscribe later.</summary>
internal sealed record Letter(string Topic, byte[] Payload, bool IsRetained = false);
