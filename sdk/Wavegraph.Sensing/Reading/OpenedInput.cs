namespace Wavegraph.Sensing;

/// <summary>
/// An input that a reader has recognised. Each method gives one of the source node's ports, or null where the input has no
/// such thing, and is called only if that port is wired. The source disposes an input that is <see cref="IDisposable"/>.
/// </summary>
public abstract class OpenedInput
{
    /// <summary>The format's short name, such as <c>intel5300</c>.</summary>
    public abstract string Format { get; }

    /// <summary>Packets as they were captured, with times that start at 0. Each call reads from the start.</summary>
    public virtual Feed<CsiPacket>? Packets() => null;

    /// <summary>Frames. Where a reader gives packets alone, the source joins those into frames.</summary>
    public virtual Feed<CsiFrame>? Frames() => null;

    /// <summary>Points found by a radar or an earlier run.</summary>
    public virtual Feed<Detections>? Detections() => null;

    /// <summary>Frames from a transmitter at known places.</summary>
    public virtual Feed<ReferencePoint>? Calibration() => null;

    /// <summary>Spectra from an earlier run.</summary>
    public virtual Feed<Spectrum>? Spectra() => null;

    /// <summary>Tracks from an earlier run or another tool.</summary>
    public virtual Feed<Tracks>? Tracks() => null;

    /// <summary>Where the targets really were. Its header may hold a <see cref="Route"/>, with or without messages.</summary>
    public virtual Feed<Tracks>? Truth() => null;
}
