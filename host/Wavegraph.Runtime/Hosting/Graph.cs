using System.Collections.Concurrent;
using System.Globalization;
using Newtonsoft.Json;
using Wavegraph.Runtime.Declarations;
using Wavegraph.Runtime.Execution;
using Wavegraph.Runtime.Graphs;
using Wavegraph.Runtime.Hosting;
using Wavegraph.Runtime.Planning;
using Wavegraph.Runtime.Plugins;
using Wavegraph.Runtime.Storage;

namespace Wavegraph.Runtime;

/// <summary>
/// A graph in your own program: load or build it, say what you push in and what you read, and run it once. Its nodes come from the
/// package Wavegraph.Nodes, from <see cref="PluginFolders"/> and from <see cref="Use{TNode}"/>.
/// </summary>
public sealed class Graph
{
    private static readonly string Shipped = Path.Combine(AppContext.BaseDirectory, "wavegraph");

    // Plugins stay loaded, so that a program which runs many graphs loads and compiles each plugin once.
    private static readonly ConcurrentDictionary<string, Catalog> Catalogs = [];

    private readonly Func<GraphLibrary, Problems, GraphFile?> read;
    private readonly List<NodeEntry> added = [];
    private readonly List<NodeKind> kinds = [];
    private readonly List<string> settings = [];
    private readonly Inlets inlets = new();
    private readonly List<Listener> listeners = [];
    private bool hasRun;

    /// <summary>An empty graph, to be built with <see cref="Add"/>.</summary>
    public Graph() => read = (_, _) => new("graph");

    private Graph(Func<GraphLibrary, Problems, GraphFile?> read) => this.read = read;

    /// <summary>More plugins. Each entry is a plugin's folder or holds such folders, as <c>--plugins</c> has it.</summary>
    public IList<string> PluginFolders { get; } = [];

    /// <summary>The seed of all randomness.</summary>
    public long Seed { get; set; }

    /// <summary>Where the nodes' files and <c>run.json</c> go. With none, nothing is written.</summary>
    public string? OutputFolder { get; set; }

    /// <summary>Lets the run replace files in <see cref="OutputFolder"/> that no run wrote, or that were changed, as <c>--force</c> does.</summary>
    public bool Force { get; set; }

    /// <summary>Lets nodes such as <c>script.python</c> run the code that the graph names.</summary>
    public bool AllowScripts { get; set; }

    /// <summary>The nodes that this graph can use, by name. No plugin's code is loaded.</summary>
    public IReadOnlyList<NodeType> NodeTypes => [.. new Catalog([], kinds, Plugins).Kinds.Select(kind => new NodeType(kind.Description))];

    /// <summary>Taps a plan before it runs, and gives what writes its own files afterwards.</summary>
    internal Func<Plan, OutputFolder, Action<GraphRun>>? Watch { get; set; }

    private Catalog Plugins
    {
        get
        {
            string[] folders = [.. PluginFolders.Select(Path.GetFullPath), .. Catalog.FoldersIn(Path.Combine(Shipped, "plugins"))];
            return Catalogs.GetOrAdd(string.Join('\0', folders), _ => new(folders));
        }
    }

    /// <summary>A graph file, or a graph that comes with Wavegraph or a plugin. It is read when it runs.</summary>
    public static Graph Load(string pathOrName) => new((library, problems) => library.Load(library.Locate(pathOrName), problems));

    /// <summary>A graph's JSON. Relative paths in it count from the current folder.</summary>
    public static Graph Parse(string json) => new((_, problems) => GraphParser.Parse(json, "graph", problems));

    /// <summary>Adds a node, or replaces the one of this name.</summary>
    /// <param name="name">Its name in the graph.</param>
    /// <param name="type">A node's type, or the path of a graph.</param>
    /// <param name="inputs">Each is <c>PORT=WIRE</c>, or a wire alone for <c>in</c>. A wire is <c>NODE</c> or <c>NODE.PORT</c>. A port may be repeated.</param>
    public Graph Add(string name, string type, params string[] inputs)
    {
        var where = new Location($"Add(\"{name}\")");
        added.Add(new(name, where, new(type, where)));
        foreach (var parts in inputs.Select(input => input.Split('=', 2, StringSplitOptions.TrimEntries)))
        {
            var port = parts.Length > 1 ? parts[0] : "in";
            added[^1].Inputs[port] = [.. added[^1].Inputs.GetValueOrDefault(port) ?? [], new(parts[^1], where)];
        }

        return this;
    }

    /// <summary>Sets <c>NODE.PARAMETER</c>, or one of the graph's own, as <c>--set</c> does.</summary>
    public Graph Set(string parameter, object? value)
    {
        var text = value is string or Enum ? value : PropertyValues.ToToken(value).ToString(Formatting.None);
        settings.Add($"{parameter}={text}");
        return this;
    }

    /// <summary>Offers the graph a node class of your program, under the type that its <see cref="NodeAttribute"/> gives.</summary>
    public Graph Use<TNode>()
        where TNode : Node, new()
    {
        kinds.Add(NodeKind.Of(typeof(TNode)));
        return this;
    }

    /// <summary>Makes a wire yours to fill.</summary>
    /// <param name="wire">
    /// A new name, or an output such as <c>source.frames</c>. That node then does not run, and its other outputs give nothing.
    /// </param>
    /// <param name="header">What holds for every message, such as the site and the rate.</param>
    public GraphInput<T> Input<T>(string wire, StreamHeader header)
        where T : class, IMessage => inlets.Add<T>(wire, header);

    /// <summary>Hears each message of a wire, in order and on one of the graph's threads. The graph waits while it is handled.</summary>
    /// <param name="wire">One of the graph's <c>outputs</c>, <c>NODE</c> or <c>NODE.PORT</c>.</param>
    /// <param name="onMessage">Gets the time and the message.</param>
    /// <param name="onOpen">Gets the stream's header, before any message.</param>
    public Graph Output<T>(string wire, Action<double, T> onMessage, Action<StreamHeader>? onOpen = null)
        where T : class, IMessage
    {
        listeners.Add(new(wire, NodeDescriber.PortTypeName(typeof(T)), (time, message) => onMessage(time, (T)message), onOpen));
        return this;
    }

    /// <summary>Lists all that is wrong with the graph, as <c>wavegraph validate</c> does. It can still be changed and run afterwards.</summary>
    /// <param name="openInput">Whether the nodes are opened too, which checks that the input suits them.</param>
    public IReadOnlyList<GraphProblem> Validate(bool openInput = false)
    {
        var (problems, programs) = (new Problems(), CultureInfo.CurrentCulture);
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            var plan = Plan(problems);
            if (openInput)
            {
                using var run = new GraphRun(
                    plan,
                    new() { AllowScripts = AllowScripts, OnWarning = told => problems.Warn(new("input"), told.Node, told.Text) }
                );
                run.Open();
            }

            // A listener must not hear of a run that is only tried, so its wire is checked last.
            Listen(plan, programs);
        }
        catch (GraphException error)
        {
            foreach (var problem in error.Problems)
                problems.Add(problem.Where, problem.Node, problem.Message, problem.Need);
        }
        catch (NodeFailedException error) when (error.InnerException is InputException mistake)
        {
            problems.Add(new("input"), error.Node, mistake.Message);
        }
        catch (InputException error)
        {
            problems.Add(new("graph"), null, error.Message);
        }
        finally
        {
            CultureInfo.CurrentCulture = programs;
        }

        return [.. problems.All.Select(problem => new GraphProblem(problem.Node, $"{problem}", problem.IsWarning))];
    }

    /// <summary>
    /// Runs until the sources end and every <see cref="GraphInput{T}"/> is complete. A mistake in the graph or its input is an
    /// <see cref="InputException"/>, and any other failure of a node an <see cref="InvalidOperationException"/> around the cause.
    /// </summary>
    /// <param name="abort">Stops everything at once, and writes nothing.</param>
    public async Task<GraphResult> RunAsync(CancellationToken abort = default)
    {
        if (Interlocked.Exchange(ref hasRun, true))
            throw new InvalidOperationException("A graph runs once. Load or build it again.");
        try
        {
            var culture = CultureInfo.CurrentCulture;
            var result = await Task.Run(() => Run(culture, abort), CancellationToken.None).ConfigureAwait(false);
            inlets.Close(null);
            return result;
        }
        catch (Exception error)
        {
            var told = error switch
            {
                GraphException or NodeFailedException { InnerException: InputException } => new InputException(error.Message),
                NodeFailedException => new InvalidOperationException(error.Message, error.InnerException),
                _ => error,
            };
            inlets.Close(told);
            if (told == error)
                throw;
            throw told;
        }
    }

    private async Task<GraphResult> Run(CultureInfo programs, CancellationToken abort)
    {
        // Nodes write numbers as the tool does, whatever the program's language is.
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        var plan = Plan(new());
        Listen(plan, programs);
        using var folder = OutputFolder is null ? null : new OutputFolder(OutputFolder, Force ? Replacing.Any : Replacing.Own);
        folder?.Demand(Receipt.FileName);
        var write = folder is null ? null : Watch?.Invoke(plan, folder);
        using var run = new GraphRun(
            plan,
            new()
            {
                Seed = Seed,
                Folder = folder,
                AllowScripts = AllowScripts,
                Abort = abort,
            }
        );
        await inlets.Feed(run).ConfigureAwait(false);
        write?.Invoke(run);
        if (folder is not null)
            Receipt.Publish(run, folder, []);
        return new(run);
    }

    private Plan Plan(Problems problems)
    {
        var plugins = Plugins;
        var library = new GraphLibrary(Path.Combine(Shipped, "graphs")) { Added = plugins.GraphFolders };
        foreach (var warning in plugins.Warnings)
            problems.Warn(new("plugins"), null, warning);
        var file = read(library, problems);
        problems.ThrowOnErrors();
        if (Watch is null)
            file!.Show.Clear();
        foreach (var node in added)
            file!.Nodes[node.Name] = node with { Inputs = new(node.Inputs, Spelling.AnyCase) };

        var catalog = new Catalog([], [.. kinds, .. inlets.Splice(file!, problems)], plugins);
        var plan = new Planner(catalog, library).Build(file, new() { Settings = settings }, problems);
        problems.ThrowOnErrors();
        return plan;
    }

    private void Listen(Plan plan, CultureInfo programs)
    {
        foreach (var (index, listener) in listeners.Index())
            listener.Tap(
                plan,
                inlets.Redirect(plan.Graph!.Outputs.GetValueOrDefault(listener.Wire)?.Text ?? listener.Wire),
                index,
                programs
            );
    }
}
