namespace Wavegraph.Mqtt.Brokers;

/// <summary>The keys that a block's head gains on a topic, by which a subscriber tells streams apart and counts what it missed.</summary>
internal static class Envelope
{
    public const string Stream = "stream",
        Index = "index",
        End = "end";
}
