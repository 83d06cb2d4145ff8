using System.Threading.Channels;
using Wavegraph.Runtime.Declarations;
using Wavegraph.Runtime.Execution;
using Wavegraph.Runtime.Graphs;
using Wavegraph.Runtime.Plugins;

namespace Wavegraph.Runtime.Hosting;

/// <summary>The wires that a program fills, and the sources that stand in for them in its graph.</summary>
internal sealed class Inlets
{
    private const int Capacity = 256;

    private readonly Dictionary<(string Node, string Port), (StreamHeader Header, Channel<Timed<IMessage>> Queue)> filled = [];
    private GraphRun? run;

    public GraphInput<T> Add<T>(string wire, StreamHeader header)
        where T : class, IMessage
    {
        var queue = Channel.CreateBounded<Timed<IMessage>>(Capacity);
        var portType = typeof(T) == typeof(IMessage) ? header.PortType : NodeDescriber.PortTypeName(typeof(T));
        return filled.TryAdd(PartsOf(wire), (header with { PortType = portType }, queue))
            ? new(queue.Writer, Wake)
            : throw new ArgumentException($"'{wire}' is an input already.", nameof(wire));
    }

    /// <summary>What a wire is called once the inputs are spliced in. Each port of a replaced node becomes a node.</summary>
    public string Redirect(string wire) =>
        PartsOf(wire) is var (node, port) && filled.Keys.Any(key => key.Node == node) ? NameOf(node, port) : wire;

    /// <summary>Takes the replaced nodes out of a graph, puts a source on each of their wires, and gives those sources' kinds.</summary>
    public List<NodeKind> Splice(GraphFile graph, Problems problems)
    {
        graph.Show.RemoveAll(wire => Redirect(wire.Text) != wire.Text);
        foreach (var (node, _) in filled.Keys)
            graph.Nodes.Remove(node);
        var used = new HashSet<(string Node, string Port)>();
        Mention Redirected(Mention wire)
        {
            if (Redirect(wire.Text) != wire.Text)
                used.Add(PartsOf(wire.Text));
            return wire with { Text = Redirect(wire.Text) };
        }

        foreach (var inputs in graph.Nodes.Values.Select(node => node.Inputs))
            inputs.Keys.ToList().ForEach(port => inputs[port] = inputs[port].ConvertAll(Redirected));
        graph.Outputs.Keys.ToList().ForEach(port => graph.Outputs[port] = Redirected(graph.Outputs[port]));

        // Nothing would empty its queue, so sending would wait for ever.
        foreach (var (node, port) in filled.Keys.Except(used))
            problems.Add(new($"Input(\"{node}.{port}\")"), null, "No node reads this wire. Name it as the nodes' inputs do.");
        return [.. used.Select(wire => AddSource(graph, wire.Node, wire.Port))];
    }

    /// <summary>Runs a graph, which sending wakes for as long as it lasts.</summary>
    public async Task Feed(GraphRun running)
    {
        lock (filled)
            run = running;
        try
        {
            await running.RunAsync().ConfigureAwait(false);
        }
        finally
        {
            lock (filled)
                run = null;
        }
    }

    /// <summary>Ends any wait to send, with the run's failure if it had one.</summary>
    public void Close(Exception? failure)
    {
        foreach (var (_, queue) in filled.Values)
            queue.Writer.TryComplete(failure);
    }

    private static (string Node, string Port) PartsOf(string wire) =>
        wire.Split('.', 2) is [var node, var port] ? (node, port) : (wire, "out");

    private static string NameOf(string node, string port) => $"{node}:{port}";

    private static IEnumerable<Timed<IMessage>> Read(ChannelReader<Timed<IMessage>> queue)
    {
        while (!queue.Completion.IsCompleted)
            yield return queue.TryRead(out var message) ? message : default;
    }

    private NodeKind AddSource(GraphFile graph, string node, string port)
    {
        var (name, where) = (NameOf(node, port), new Location($"Input(\"{node}.{port}\")"));
        var feed = filled.TryGetValue((node, port), out var input) ? new Feed<IMessage>(input.Header, Read(input.Queue)) : null;
        var missing = $"'{node}' is replaced by the program, and a node needs its '{port}'. Make '{node}.{port}' an input too.";
        var kind = NodeKind.Of(typeof(Pushed), () => new Pushed { Feed = feed, IfMissing = missing });
        graph.Nodes[name] = new(name, where, new($"program.{name}", where));
        return kind with { Description = kind.Description with { Type = $"program.{name}" } };
    }

    private void Wake()
    {
        lock (filled)
            run?.Wake();
    }

    [Node("program.input")]
    private sealed class Pushed : Node
    {
        public Output<IMessage> Out { get; } = new();

        public Feed<IMessage>? Feed { get; init; }

        public string IfMissing { get; init; } = "";

        protected override void Open()
        {
            if (Feed is null)
                Out.Omit(IfMissing);
            else
                Out.Play(Feed);
        }
    }
}
