using Wavegraph.Runtime.Declarations;

namespace Wavegraph.Runtime;

/// <summary>A kind of node that a graph can use, as <c>wavegraph nodes</c> lists it.</summary>
public sealed class NodeType
{
    internal NodeType(NodeDescription node)
    {
        (Name, Help) = (node.Type, node.Help);
        Inputs = [.. node.Inputs.Select(port => new NodeMember(port.Name, port.Type, port.Help))];
        Outputs = [.. node.Outputs.Select(port => new NodeMember(port.Name, port.Type, port.Help))];
        Parameters = [.. node.Parameters.Select(it => new NodeMember(it.Name, ParameterCheck.Expectation(it), it.Help))];
    }

    /// <summary>What graphs call it, such as <c>signal.high-pass</c>.</summary>
    public string Name { get; }

    /// <summary>What it does.</summary>
    public string Help { get; }

    /// <summary>Its inputs, the main one first.</summary>
    public IReadOnlyList<NodeMember> Inputs { get; }

    /// <summary>Its outputs, the main one first.</summary>
    public IReadOnlyList<NodeMember> Outputs { get; }

    /// <summary>Its parameters.</summary>
    public IReadOnlyList<NodeMember> Parameters { get; }
}

/// <summary>A port or a parameter of a node.</summary>
/// <param name="Name">What graphs call it.</param>
/// <param name="Takes">A port's type, or the values that a parameter allows, in words.</param>
/// <param name="Help">What it is for.</param>
public sealed record NodeMember(string Name, string Takes, string Help);

/// <summary>Something wrong with a graph.</summary>
/// <param name="Node">The node that it concerns, if any.</param>
/// <param name="Text">Where it is, the cause and the remedy.</param>
/// <param name="IsWarning">Whether the graph runs all the same.</param>
public sealed record GraphProblem(string? Node, string Text, bool IsWarning);
