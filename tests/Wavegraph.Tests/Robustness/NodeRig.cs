using Newtonsoft.Json.Linq;
using Wavegraph.Runtime.Declarations;
using Wavegraph.Runtime.Execution;
using Wavegraph.Runtime.Graphs;
using Wavegraph.Runtime.Planning;
using Wavegraph.Runtime.Plugins;
using Wavegraph.Runtime.Storage;
using Wavegraph.Tests.Graphs;

namespace Wavegraph.Tests.Robustness;

/// <summary>A node of the catalogue with its parameters, and a header for each input that is fed.</summary>
internal sealed record NodeRig(NodeKind Kind, Dictionary<string, JToken> Parameters, Dictionary<string, StreamHeader> Headers)
{
    private static readonly Lazy<List<NodeRig>> Shipped = new(() => [.. ShippedGraphTests.Names.SelectMany(InGraph)]);

    public static Catalog Catalog { get; } = new([Path.Combine(Command.ToolFolder, "plugins")]);

    /// <summary>The node as the shipped graphs use it, and then with its defaults on the other streams of those graphs.</summary>
    public static IEnumerable<NodeRig> Candidates(NodeKind kind) =>
        Shipped
            .Value.Where(rig => rig.Kind == kind)
            .Concat(
                from main in Streams(kind.Description.Inputs[0])
                let others = kind.Description.Inputs.Skip(1).Select(port => (port.Name, Streams(port).First()))
                select new NodeRig(kind, [], others.Append((kind.Description.Inputs[0].Name, main)).ToDictionary())
            );

    /// <summary>Runs the node between odd streams and a folder, and gives all that it sent.</summary>
    public List<Timed<IMessage>> Run(Func<string, Oddity> oddityOf, string folder)
    {
        var plan = new Plan(Catalog, null, new());
        var subject = new PlannedNode("subject", Kind, new("test"));
        foreach (var parameter in Kind.Description.Parameters)
            subject.Parameters[parameter.Name] = Parameters.GetValueOrDefault(parameter.Name, parameter.Default);
        foreach (var (port, header) in Headers)
        {
            var feed = new OddStream(header, oddityOf(port)).Feed;
            var feeder = new PlannedNode(port, NodeKind.Of(typeof(Feeder), () => new Feeder { Feed = feed }), subject.Where);
            subject.Inputs[port] =
            [
                .. Enumerable.Repeat(new Wire(feeder, feeder.Description.Outputs[0]), Kind.Description.Input(port)!.IsMany ? 2 : 1),
            ];
            subject.Assumed.UnionWith(Kind.Description.Input(port)!.Needs);
            plan.Nodes.Add(feeder);
        }

        plan.Nodes.Add(subject);
        var keepers = Kind.Description.Outputs.ToDictionary(port => port, _ => new Keeper());
        foreach (var (port, keeper) in keepers)
            plan.Tap(new(subject, port), $"sent {port.Name}", NodeKind.Of(typeof(Keeper), () => keeper));
        using var output = new OutputFolder(folder);
        using var run = new GraphRun(plan, new() { Folder = output, AllowScripts = true });
        run.RunAsync().GetAwaiter().GetResult();
        Receipt.Publish(run, output, []);
        return [.. keepers.Values.SelectMany(keeper => keeper.Messages)];
    }

    private static IEnumerable<StreamHeader> Streams(PortDescription port) =>
        Shipped
            .Value.SelectMany(rig => rig.Headers.Values)
            .Where(header => port.Type == PortDescription.Any ? header.PortType is "frames" or "detections" : header.PortType == port.Type)
            .Distinct()
            .Append(StreamHeader.Empty.WithPart(Sites.WithLinks(3)) with { PortType = port.Type });

    // A large array's steering table over a whole room takes longer to make than all the rest of the test.
    private static StreamHeader Cheap(StreamHeader header) =>
        header.FindPart<Site>() is { Links.Count: > 16 } site ? header.WithPart(site with { Area = new(2, 2.6, 2, 2.6) }) : header;

    private static List<NodeRig> InGraph(string graph)
    {
        using var run = new GraphRun(new Planner(Catalog, new GraphLibrary(Repository.PathOf("graphs"))).PlanFile(graph, new()), new());
        return
        [
            .. from stage in run.Open()
            let node = stage.Record.Node
            let ports = node.Description.Inputs.Zip(stage.Copies[0].Inputs).Where(port => port.Second.IsPresent)
            select new NodeRig(
                node.Kind,
                new(node.Parameters),
                ports.ToDictionary(port => port.First.Name, port => Cheap(port.Second.Header))
            ),
        ];
    }

    [Node("test.odd-feeder")]
    public sealed class Feeder : Source<IMessage>
    {
        public Feed<IMessage> Feed { get; init; } = new(StreamHeader.Empty, []);

        protected override Feed<IMessage> Read() => Feed;
    }

    [Node("test.optional-keeper")]
    public sealed class Keeper : Node
    {
        [Port(Optional = true)]
        public Input<IMessage> In { get; } = new();

        public List<Timed<IMessage>> Messages { get; } = [];

        protected override void Open() => In.OnMessage(message => Messages.Add(new(Time, message)));
    }
}
