using System.Runtime.ExceptionServices;
using Newtonsoft.Json.Linq;
using Wavegraph.Runtime.Declarations;
using Wavegraph.Runtime.Execution;
using Wavegraph.Runtime.Graphs;
using Wavegraph.Runtime.Planning;
using Wavegraph.Runtime.Plugins;
using Wavegraph.Runtime.Storage;

namespace Wavegraph.Testing;

/// <summary>
/// Runs a node in a real graph, between a source for each fed input and a sink for each output. The node that is given is a
/// pattern: its parameters are copied and validated, and its ports name the streams.
/// </summary>
/// <param name="node">The node, with its parameters set.</param>
public sealed class NodeTest(Node node)
{
    private const string Subject = "node";

    private readonly List<(Input Input, Feed<IMessage> Feed)> feeds = [];

    /// <summary>The run's seed.</summary>
    public long Seed { get; init; }

    /// <summary>Folders of plugins whose extensions and port types the node may use.</summary>
    public IReadOnlyList<string> PluginFolders { get; init; } = [];

    /// <summary>Feeds an input with messages at the header's rate, or one a second, from time 0.</summary>
    public NodeTest Feed<T>(Input<T> input, StreamHeader header, IEnumerable<T> messages)
        where T : class, IMessage =>
        Feed(input, header, messages.Select((message, index) => new Timed<T>(index / (header.Rate ?? 1), message)));

    /// <summary>Feeds an input with messages at their own times.</summary>
    public NodeTest Feed<T>(Input<T> input, StreamHeader header, IEnumerable<Timed<T>> messages)
        where T : class, IMessage
    {
        feeds.RemoveAll(earlier => earlier.Input == input);
        return Add(input, header, messages);
    }

    /// <summary>Adds a wire to an input that takes any number.</summary>
    public NodeTest Feed<T>(Inputs<T> input, StreamHeader header, IEnumerable<Timed<T>> messages)
        where T : class, IMessage => Add(input, header, messages);

    /// <summary>
    /// Runs to the end. What the node throws is thrown as it is. A parameter out of range, an open input or an unmet need is an
    /// <see cref="InputException"/> with the message that a user would see.
    /// </summary>
    public NodeTestResult Run()
    {
        var path = Path.Combine(Path.GetTempPath(), $"wavegraph-test-{Guid.NewGuid():N}");
        try
        {
            var collectors = Members.Outputs(node.GetType()).ToDictionary(port => port, _ => new Collector());
            using var folder = new OutputFolder(path);
            using var run = new GraphRun(
                Plan(collectors),
                new()
                {
                    Seed = Seed,
                    Folder = folder,
                    AllowScripts = true,
                    BatchMessages = 7,
                }
            );
            Task.Run(run.RunAsync).GetAwaiter().GetResult();
            var files = folder.Close().ToDictionary(it => it.File.Path, it => File.ReadAllBytes(Path.Combine(folder.Staged, it.File.Path)));
            return new(
                collectors.ToDictionary(pair => (Output)pair.Key.GetValue(node)!, pair => pair.Value),
                run.Records.Single(record => record.Node.Name == Subject),
                files
            );
        }
        catch (GraphException error)
        {
            throw new InputException(string.Join('\n', error.Problems.Select(problem => problem.Message)));
        }
        catch (NodeFailedException error)
        {
            ExceptionDispatchInfo.Throw(error.InnerException!);
            throw;
        }
    }

    private NodeTest Add<T>(Input input, StreamHeader header, IEnumerable<Timed<T>> messages)
        where T : class, IMessage
    {
        if (!Members.Inputs(node.GetType()).Any(port => port.GetValue(node) == input))
            throw new ArgumentException("The input belongs to another node than the one under test.", nameof(input));
        var portType = typeof(T) == typeof(IMessage) ? header.PortType : NodeDescriber.PortTypeName(typeof(T));
        feeds.Add((input, new Feed<T>(header with { PortType = portType }, messages).As<IMessage>()));
        return this;
    }

    private Plan Plan(Dictionary<System.Reflection.PropertyInfo, Collector> collectors)
    {
        var type = node.GetType();
        var kinds = new List<NodeKind> { NodeKind.Of(type) };
        var (nodes, inputs) = (new JObject(), new JObject());
        foreach (var (index, (input, feed)) in feeds.Index())
        {
            var name = Members.NameOf(Members.Inputs(type).Single(port => port.GetValue(node) == input).Name);
            var feeder = NodeKind.Of(typeof(Feeder), () => new Feeder { Feed = feed });
            kinds.Add(feeder with { Description = feeder.Description with { Type = $"test.feed{index}" } });
            var source = inputs[name] is JArray earlier ? $"fed {name} {earlier.Count}" : $"fed {name}";
            nodes[source] = new JObject { ["type"] = $"test.feed{index}" };
            ((JArray)(inputs[name] ??= new JArray())).Add(source);
        }

        var parameters = Members
            .Parameters(type)
            .Select(property => new JProperty(Members.NameOf(property.Name), Literal(property.GetValue(node))));
        nodes[Subject] = new JObject
        {
            ["type"] = kinds[0].Description.Type,
            ["inputs"] = inputs,
            ["parameters"] = new JObject(parameters),
        };
        var plan = new Planner(new(PluginFolders, kinds), new(null)).PlanText(
            new JObject { ["nodes"] = nodes }.ToString(),
            "test.json",
            new()
        );
        var subject = plan.Nodes.Single(planned => planned.Name == Subject);
        foreach (var (port, collector) in collectors)
            plan.Tap(
                new(subject, subject.Description.Output(Members.NameOf(port.Name))!),
                $"sent {port.Name}",
                NodeKind.Of(typeof(Collector), () => collector)
            );
        return plan;
    }

    private static JToken Literal(object? value) =>
        PropertyValues.ToToken(value is string text && text.StartsWith('$') ? "$" + text : value);
}
