namespace Wavegraph;

/// <summary>
/// Takes messages back to fill their memory again, which spares a fast stream much of its time. Implement it on the messages of a
/// <see cref="Feed{T}"/>, or give it to <see cref="Output{T}.ReturnTo"/>. They come back only where the wire's one reader
/// <see cref="Input.Borrows"/> and runs as one copy, and where the same holds for every wire from the source to that one.
/// </summary>
/// <typeparam name="T">The port type.</typeparam>
public interface IRecycler<in T>
    where T : class, IMessage
{
    /// <summary>Takes a message that nothing holds any more. It is never called while the sender is at work.</summary>
    void TakeBack(T message);
}
