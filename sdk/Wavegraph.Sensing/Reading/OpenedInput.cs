using System.Reflection;

namespace Wavegraph.Sensing;

/// <summary>
/// An input that a reader has recognised. Each method gives one of the source node's ports, or null where the input has no
/// such thing, and is called only if that port is wired. The source disposes an input that is <see cref="IDisposable"/>.
/// </summary>
public abstract class OpenedInput
{
    /// <summary>The format's short name, such as <c>intel5300</c>.</summary>
    public abstract string Format { get; }

    /// <summary>Whether it goes on for as long as it is listened to.</summary>
    public virtual bool IsLive => false;

    /// <summary>What the user must still choose before it can be read, in words that follow "until", or null.</summary>
    public virtual string? OpenChoice => null;

    /// <summary>An input that is one stream of any port type. Its messages may be read more than once.</summary>
    public static OpenedInput Of<T>(string format, Feed<T> feed)
        where T : class, IMessage => new OneStream(format, NameOf<T>() ?? feed.Header.PortType, feed.As<IMessage>());

    /// <summary>Its stream of the port type with this name. The methods for the usual types ask this, unless they are overridden.</summary>
    public virtual Feed<IMessage>? Stream(string portType) => null;

    /// <summary>Packets as they were captured, with times that start at 0. Each call reads from the start.</summary>
    public virtual Feed<CsiPacket>? Packets() => Stream<CsiPacket>();

    /// <summary>Frames. Where a reader gives packets alone, the source joins those into frames.</summary>
    public virtual Feed<CsiFrame>? Frames() => Stream<CsiFrame>();

    /// <summary>Points found by a radar or an earlier run.</summary>
    public virtual Feed<Detections>? Detections() => Stream<Detections>();

    /// <summary>Frames from a transmitter at known places.</summary>
    public virtual Feed<ReferencePoint>? Calibration() => Stream<ReferencePoint>();

    /// <summary>Spectra from an earlier run.</summary>
    public virtual Feed<Spectrum>? Spectra() => Stream<Spectrum>();

    /// <summary>Tracks from an earlier run or another tool.</summary>
    public virtual Feed<Tracks>? Tracks() => Stream<Tracks>();

    /// <summary>Where the targets really were. Its header may hold a <see cref="Route"/>, with or without messages.</summary>
    public virtual Feed<Tracks>? Truth() => null;

    /// <summary>What only this format knows of the input, for <c>wavegraph inspect</c>. Each value is a text or a double.</summary>
    public virtual IReadOnlyDictionary<string, object> Findings() => new Dictionary<string, object>();

    private static string? NameOf<T>() => typeof(T).GetCustomAttribute<PortTypeAttribute>()?.Name;

    private Feed<T>? Stream<T>()
        where T : class, IMessage => Stream(NameOf<T>()!)?.As<T>();

    private sealed class OneStream(string format, string? own, Feed<IMessage> feed) : OpenedInput
    {
        public override string Format => format;

        public override Feed<IMessage>? Stream(string portType) => portType == own ? feed : null;
    }
}
