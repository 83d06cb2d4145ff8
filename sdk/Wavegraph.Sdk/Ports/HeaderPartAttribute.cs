namespace Wavegraph;

/// <summary>Names a part of a <see cref="StreamHeader"/>. Without it, stored headers know the part by its class's full name.</summary>
/// <param name="name">The name that stored headers hold. It must never change.</param>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class HeaderPartAttribute(string name) : Attribute
{
    /// <summary>The name that stored headers hold.</summary>
    public string Name { get; } = name;
}
