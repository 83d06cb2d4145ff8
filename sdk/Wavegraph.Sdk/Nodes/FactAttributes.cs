namespace Wavegraph;

/// <summary>States what must be true of the signal on an input. On a class it applies to the main input.</summary>
/// <param name="facts">The facts, such as <c>evenly-sampled</c>.</param>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Property)]
public sealed class NeedsAttribute(params string[] facts) : Attribute
{
    /// <summary>The facts.</summary>
    public IReadOnlyList<string> Facts { get; } = facts;
}

/// <summary>States what becomes true of the signal on an output. On a class it applies to every output.</summary>
/// <param name="facts">The facts.</param>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Property)]
public sealed class GivesAttribute(params string[] facts) : Attribute
{
    /// <summary>The facts.</summary>
    public IReadOnlyList<string> Facts { get; } = facts;
}

/// <summary>States what is not true of the signal on an output, whatever came in. On a class it applies to every output.</summary>
/// <param name="facts">The facts.</param>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Property)]
public sealed class LacksAttribute(params string[] facts) : Attribute
{
    /// <summary>The facts.</summary>
    public IReadOnlyList<string> Facts { get; } = facts;
}
