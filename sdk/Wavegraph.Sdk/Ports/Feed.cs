namespace Wavegraph;

/// <summary>A stream as a source gives it.</summary>
/// <param name="Header">What holds for every message.</param>
/// <param name="Messages">
/// The messages in order of time, read once and lazily. A live feed never blocks: while it has nothing, it yields
/// <c>default</c>, which is <see cref="Timed{T}.IsIdle"/>.
/// </param>
/// <typeparam name="T">The port type.</typeparam>
public sealed record Feed<T>(StreamHeader Header, IEnumerable<Timed<T>> Messages)
    where T : class, IMessage;

/// <summary>A value and the instant that it describes.</summary>
/// <param name="Time">Seconds, on the run's own clock.</param>
/// <param name="Value">The value.</param>
/// <typeparam name="T">The value's type.</typeparam>
public readonly record struct Timed<T>(double Time, T Value)
    where T : class
{
    /// <summary>Whether this is no message, but a live feed's sign that it has nothing just now.</summary>
    public bool IsIdle => Value is null;
}
