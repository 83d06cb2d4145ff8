namespace Wavegraph.Io.Wires;

/// <summary>An input that is one stream of any port type. It serves the source's port of that type.</summary>
internal abstract class OneStream : OpenedInput
{
    public override Feed<CsiPacket>? Packets() => Feed<CsiPacket>("packets");

    public override Feed<CsiFrame>? Frames() => Feed<CsiFrame>("frames");

    public override Feed<Detections>? Detections() => Feed<Detections>("detections");

    public override Feed<ReferencePoint>? Calibration() => Feed<ReferencePoint>("reference-points");

    public override Feed<Spectrum>? Spectra() => Feed<Spectrum>("spectra");

    public override Feed<Tracks>? Tracks() => Feed<Tracks>("tracks");

    /// <summary>The stream if it has this port type, or whatever it has for null.</summary>
    public abstract Feed<T>? Feed<T>(string? portType)
        where T : class, IMessage;
}
