namespace Wavegraph;

/// <summary>
/// Offers a class to the nodes of every plugin, through <see cref="NodeContext.Extensions{T}"/>. It may declare parameters as a
/// node does, which become those of each node that is <see cref="NodeAttribute.ExtendedBy"/> its contract.
/// </summary>
/// <param name="contract">The interface that the class implements and that nodes ask for.</param>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class ExtensionAttribute(Type contract) : Attribute
{
    /// <summary>The interface that nodes ask for.</summary>
    public Type Contract { get; } = contract;

    /// <summary>Extensions are offered from the lowest order up, and by class name within one order.</summary>
    public int Order { get; init; } = 1000;

    /// <summary>Port types that it can give. A node that it extends, and that has outputs, gains one under each type's name.</summary>
    public Type[] Outputs { get; init; } = [];
}
