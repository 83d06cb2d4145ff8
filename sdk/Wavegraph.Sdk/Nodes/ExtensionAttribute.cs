namespace Wavegraph;

/// <summary>Offers a class to the nodes of every plugin, through <see cref="NodeContext.Extensions{T}"/>.</summary>
/// <param name="contract">The interface that the class implements and that nodes ask for.</param>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class ExtensionAttribute(Type contract) : Attribute
{
    /// <summary>The interface that nodes ask for.</summary>
    public Type Contract { get; } = contract;

    /// <summary>Extensions are offered from the lowest order up, and by class name within one order.</summary>
    public int Order { get; init; } = 1000;
}
