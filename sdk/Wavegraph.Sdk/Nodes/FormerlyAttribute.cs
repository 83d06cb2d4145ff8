namespace Wavegraph;

/// <summary>Gives the earlier names of a node or a parameter. Graphs that use one still run, with a warning that names the new one.</summary>
/// <param name="names">The names as graphs spelled them, such as <c>mine.gate</c> or <c>limit</c>.</param>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Property, Inherited = false)]
public sealed class FormerlyAttribute(params string[] names) : Attribute
{
    /// <summary>The earlier names.</summary>
    public IReadOnlyList<string> Names { get; } = names;
}
