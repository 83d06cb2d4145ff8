namespace Wavegraph;

/// <summary>A stream as a source gives it.</summary>
/// <param name="Header">What holds for every message.</param>
/// <param name="Messages">
/// The messages in order of time, read once and lazily. A live feed never blocks: while it has nothing, it yields
/// <c>default</c>, which is <see cref="Timed{T}.IsIdle"/>, or a null with the time of its next message if it knows that.
/// </param>
/// <typeparam name="T">The port type.</typeparam>
public sealed record Feed<T>(StreamHeader Header, IEnumerable<Timed<T>> Messages)
    where T : class, IMessage
{
    /// <summary>The same stream under another static type: from <see cref="IMessage"/> to its own, or the other way.</summary>
    public Feed<TOther> As<TOther>()
        where TOther : class, IMessage => this as Feed<TOther> ?? new(Header, Cast<TOther>());

    // LINQ over a struct is not precompiled, and would spend a short run in unoptimised code.
    private IEnumerable<Timed<TOther>> Cast<TOther>()
        where TOther : class, IMessage
    {
        foreach (var message in Messages)
            yield return new(message.Time, (TOther)(IMessage)message.Value);
    }
}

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
