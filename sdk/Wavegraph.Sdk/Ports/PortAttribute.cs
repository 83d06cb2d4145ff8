namespace Wavegraph;

/// <summary>Changes how a port behaves. A plain port needs no attribute.</summary>
[AttributeUsage(AttributeTargets.Property)]
public sealed class PortAttribute : Attribute
{
    /// <summary>The input may stay unwired, or be wired to an output that has nothing to give. See <see cref="Input.IsPresent"/>.</summary>
    public bool Optional { get; init; }

    /// <summary>
    /// The whole stream comes before the node's other streams, whatever its times are, as a calibration must. It applies to
    /// inputs, and to the outputs of a source.
    /// </summary>
    public bool ReadFirst { get; init; }
}
