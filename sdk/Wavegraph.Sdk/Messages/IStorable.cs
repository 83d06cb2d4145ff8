namespace Wavegraph;

/// <summary>A message that can leave the process, as named arrays. Implement <see cref="IStorable{TSelf}"/>.</summary>
public interface IStorable : IMessage
{
    /// <summary>The message's content. From message to message, an array keeps its type and may change its shape.</summary>
    IReadOnlyDictionary<string, NdArray> ToArrays();
}

/// <summary>A message that converts to and from named arrays.</summary>
/// <typeparam name="TSelf">The message's own type.</typeparam>
public interface IStorable<TSelf> : IStorable
    where TSelf : IStorable<TSelf>
{
    /// <summary>Rebuilds a message from what <see cref="IStorable.ToArrays"/> gave.</summary>
    static abstract TSelf FromArrays(IReadOnlyDictionary<string, NdArray> arrays);
}
