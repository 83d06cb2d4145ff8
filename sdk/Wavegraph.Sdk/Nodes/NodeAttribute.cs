namespace Wavegraph;

/// <summary>Makes a <see cref="Node"/> available to graphs.</summary>
/// <param name="type">The name that graphs use, as <c>category.name</c> in lower case. See also <see cref="FormerlyAttribute"/>.</param>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class NodeAttribute(string type) : Attribute
{
    /// <summary>The name that graphs use.</summary>
    public string Type { get; } = type;

    /// <summary>
    /// Says that what the node sends depends on the message in hand alone, so that several copies of it may run at once.
    /// Each copy opens for itself and may keep scratch space. The node has one input, no randomness and no Finish.
    /// </summary>
    public bool Stateless { get; init; }

    /// <summary>
    /// Says that the node sends nothing earlier than the message in hand, and nothing in Finish. Time then advances on its outputs
    /// as it does on its inputs, so no join waits while it is silent. The runtime checks it.
    /// </summary>
    public bool Prompt { get; init; }

    /// <summary>Says that its outputs of any type carry the type of its main input, so that validation can follow it.</summary>
    public bool KeepsType { get; init; }

    /// <summary>Says that it turns its main input into its main output with no more ado. Validation names it where those do not fit.</summary>
    public bool Converts { get; init; }

    /// <summary>
    /// Says that the node runs code which the graph chooses. It is then created only with the user's consent, which no graph
    /// can give. Name the code in parameters with <see cref="ParameterAttribute.IsPath"/>, which the user is shown.
    /// </summary>
    public bool RunsScripts { get; init; }

    /// <summary>The contracts whose installed extensions add their parameters and <see cref="ExtensionAttribute.Outputs"/> to this node.</summary>
    public Type[] ExtendedBy { get; init; } = [];
}
