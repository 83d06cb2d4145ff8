namespace Wavegraph;

/// <summary>
/// What travels on a wire. A message never changes while it is in the graph, because several nodes may hold it. A port of this
/// very type takes any message.
/// </summary>
public interface IMessage
{
    /// <summary>Roughly how much memory the message holds, by which the runtime limits batches and buffers.</summary>
    long Bytes => 64;

    /// <summary>Null if the message fits axes of these lengths, and otherwise its own shape, as in <c>3 x 2</c>. The run then stops.</summary>
    string? Misfit(ReadOnlySpan<int> axes) => null;
}

/// <summary>Names a class of messages as a port type. Its assembly is loaded once and shared by all plugins.</summary>
/// <param name="name">The name that users see and saved wires hold. It must never change.</param>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class PortTypeAttribute(string name) : Attribute
{
    /// <summary>The name that users see.</summary>
    public string Name { get; } = name;

    /// <summary>The names of a row's cells, for a class that is <see cref="ITabular"/>.</summary>
    public string[] Columns { get; init; } = [];
}
