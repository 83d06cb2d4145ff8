namespace Wavegraph.Sensing;

/// <summary>What can be true of a stream.</summary>
public static class Facts
{
    /// <summary>The phases of all links in one frame can be compared.</summary>
    public const string CoherentAcrossAntennas = "coherent-across-antennas";

    /// <summary>The phases of the links to one radio can be compared, even where those of different radios cannot.</summary>
    public const string CoherentWithinRadios = "coherent-within-radios";

    /// <summary>A moving path shows at its own Doppler, with its sign, and not mirrored or against another path.</summary>
    public const string TrueDoppler = "true-doppler";

    /// <summary>The values were made from power alone, so part of each line shows mirrored, and a shadow shows near zero Doppler.</summary>
    public const string FromPower = "from-power";

    /// <summary>The x and y of detections are places on the floor, in metres.</summary>
    public const string OnTheFloor = "on-the-floor";

    /// <summary>A link's phase changes from frame to frame only because the room does.</summary>
    public const string CoherentOverTime = "coherent-over-time";

    /// <summary>Frames follow each other at the header's rate.</summary>
    public const string EvenlySampled = "evenly-sampled";

    /// <summary>Paths that stand still have been taken out.</summary>
    public const string StaticRemoved = "static-removed";

    /// <summary>It came from a scene, however it has been stored since.</summary>
    public const string Simulated = "simulated";
}
