namespace Wavegraph;

/// <summary>
/// Messages of a <see cref="Feed{T}"/> whose memory can be filled again, which spares a fast source much of its time. They come
/// back only where the wire's one reader <see cref="Input.Borrows"/>, and runs as one copy.
/// </summary>
/// <typeparam name="T">The port type.</typeparam>
public interface IRecycler<T> : IEnumerable<Timed<T>>
    where T : class, IMessage
{
    /// <summary>Takes a message that nothing holds any more. It is called between the reading of two messages.</summary>
    void TakeBack(T message);
}
