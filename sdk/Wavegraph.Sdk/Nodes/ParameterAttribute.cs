namespace Wavegraph;

/// <summary>
/// Lets graphs set a property, whose initial value is the default. The property is a bool, int, double, string or enum, a
/// nullable one, or an <see cref="IReadOnlyList{T}"/> of them. A <c>required</c> property has no default.
/// </summary>
[AttributeUsage(AttributeTargets.Property)]
public sealed class ParameterAttribute : Attribute
{
    /// <summary>The unit, such as <c>s</c>, <c>m</c> or <c>Hz</c>.</summary>
    public string? Unit { get; init; }

    /// <summary>The least value allowed.</summary>
    public double Min { get; init; } = double.NegativeInfinity;

    /// <summary>The greatest value allowed.</summary>
    public double Max { get; init; } = double.PositiveInfinity;

    /// <summary>Says that the text names a file or folder. A relative path then counts from the graph file that holds it.</summary>
    public bool IsPath { get; init; }

    /// <summary>Says that each text of the list is <c>NAME=PORT-TYPE</c>, and gives the node such an output among its added ones.</summary>
    public bool NamesOutputs { get; init; }

    /// <summary>The option of the run (<c>input</c>, <c>site</c>, <c>truth</c> or <c>offset</c>) that gives the value where the graph gives none.</summary>
    public string? Option { get; init; }
}
