namespace Wavegraph.Sensing;

/// <summary>What can be true of a stream of CSI.</summary>
public static class Facts
{
    /// <summary>The phases of all links in one frame can be compared.</summary>
    public const string CoherentAcrossAntennas = "coherent-across-antennas";

    /// <summary>A link's phase changes from frame to frame only because the room does.</summary>
    public const string CoherentOverTime = "coherent-over-time";

    /// <summary>Frames follow each other at the header's rate.</summary>
    public const string EvenlySampled = "evenly-sampled";

    /// <summary>Paths that stand still have been taken out.</summary>
    public const string StaticRemoved = "static-removed";

    /// <summary>It came from a scene, however it has been stored since.</summary>
    public const string Simulated = "simulated";
}
