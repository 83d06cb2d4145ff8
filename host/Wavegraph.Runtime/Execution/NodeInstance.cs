using Newtonsoft.Json.Linq;
using Wavegraph.Runtime.Declarations;
using Wavegraph.Runtime.Planning;

namespace Wavegraph.Runtime.Execution;

/// <summary>A node's object, with its parameters set and its ports at hand in the order of their declaration.</summary>
internal sealed class NodeInstance
{
    private readonly PlannedNode planned;

    public NodeInstance(PlannedNode planned, IReadOnlyDictionary<string, JToken> parameters, RunningContext context)
    {
        (this.planned, Parameters, Context) = (planned, parameters, context);
        Node = planned.Kind.Create();
        var type = Node.GetType();
        Members.Assign(Node, parameters.GetValueOrDefault);
        context.Parameters = parameters;
        foreach (var port in planned.Description.Outputs.Where(port => port.IsAdded))
            Node.Added[port.Name] = new();

        Inputs = [.. Members.Inputs(type).Select(port => (Input)port.GetValue(Node)!)];
        Outputs = [.. Members.Outputs(type).Select(port => (Output)port.GetValue(Node)!), .. Node.Added.Values];
        if (Inputs.Length != planned.Description.Inputs.Count || Outputs.Length != planned.Description.Outputs.Count)
            throw new PluginException($"The manifest of {planned.Kind.Plugin?.Name} does not match its code. Build the plugin again.");
    }

    public string Name => planned.Name;

    public IReadOnlyDictionary<string, JToken> Parameters { get; }

    public RunningContext Context { get; }

    public Node Node { get; }

    public Input[] Inputs { get; }

    public Output[] Outputs { get; }

    /// <summary>Where the messages of each stream that it opened on go.</summary>
    public Input[] Receivers { get; private set; } = [];

    /// <summary>For a source: the seconds that put its times on the run's clock.</summary>
    public double Shift { get; set; }

    /// <summary>Opens the node on the streams that arrive, each with the number of its input.</summary>
    public void Open(IReadOnlyList<(int Port, StreamHeader Header)> arriving, IReadOnlyList<bool> isWired)
    {
        Receivers = [.. arriving.Select(stream => Inputs[stream.Port].Connect(stream.Header))];
        var main = arriving is [var first, ..] ? first.Header : StreamHeader.Empty;
        var ports = planned.Description.Outputs;
        for (var i = 0; i < Outputs.Length; i++)
        {
            var output = Outputs[i];
            (output.Name, output.Clock, output.IsWired, output.Header) = (ports[i].Name, Node.Clock, isWired[i], main);
        }

        Node.RunOpen(Context);
        for (var i = 0; i < Outputs.Length; i++)
        {
            var header = Outputs[i].Header;
            if (ports[i].Type != PortDescription.Any && ports[i].Type != header.PortType)
            {
                // Axes that were merely inherited describe another type's values.
                header = header with
                {
                    PortType = ports[i].Type,
                    Columns = [],
                    Axes = ReferenceEquals(header.Axes, main.Axes) ? [] : header.Axes,
                };
            }

            Outputs[i].Header = SignalFacts.Leaving(header, ports[i]);
            Outputs[i].Shape = [.. header.Axes.Select(axis => axis.Values.Count)];
        }
    }
}
