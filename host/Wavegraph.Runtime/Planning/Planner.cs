using Wavegraph.Runtime.Declarations;
using Wavegraph.Runtime.Graphs;
using Wavegraph.Runtime.Plugins;

namespace Wavegraph.Runtime.Planning;

/// <summary>Turns a graph into a plan and finds all its problems, from manifests alone but for nodes that check themselves.</summary>
internal sealed class Planner(Catalog catalog, GraphLibrary shipped)
{
    private readonly GraphLibrary library = shipped with { Added = catalog.GraphFolders };

    public Plan PlanFile(string pathOrName, PlanRequest request)
    {
        var problems = new Problems();
        return Build(library.Load(library.Locate(pathOrName), problems), request, problems);
    }

    /// <summary>Plans a graph's text as if it stood at <paramref name="path"/>.</summary>
    public Plan PlanText(string json, string path, PlanRequest request)
    {
        var problems = new Problems();
        return Build(GraphParser.Parse(json, path, problems), request, problems);
    }

    /// <summary>Plans a graph that has been read already, with the problems that reading it found.</summary>
    public Plan Build(GraphFile? file, PlanRequest request, Problems problems)
    {
        var plan = new Plan(catalog, file, problems) { Library = library };
        if (file is null)
            return plan;
        if (file.Nodes.Count + file.Unreadable.Count == 0)
            problems.Add(new(file.Path), null, "The graph has no nodes. Add a source and what should follow it.");

        var overrides = new Overrides(request, problems);
        var top = plan.Top = new Expander(catalog, library, overrides, problems).Expand(file);
        overrides.ReportUnused([
            .. top.Active.SelectMany(scope => scope.Members.Values).Select(member => member.Node).OfType<PlannedNode>(),
        ]);

        var wiring = new Wiring(problems, request.IsPart, catalog);
        IEnumerable<NamedWire> Find(Scope scope, IEnumerable<Mention> references) =>
            references
                .Select(name => wiring.FindShown(scope, name) is { } wire ? new NamedWire(name.Text, wire) : null)
                .OfType<NamedWire>();

        var nodes = new List<PlannedNode>();
        var shown = new List<NamedWire>();
        foreach (var scope in top.Active)
        {
            wiring.Connect(scope);
            shown.AddRange(Find(scope, scope.File.Show));
            foreach (var member in scope.Members.Values.Where(member => !member.IsBypassed))
            {
                SignalFacts.Assume(member, catalog, problems);
                if (member.Node is { } node)
                    nodes.Add(node);
            }
        }

        wiring.CheckTypes();
        plan.Shown.AddRange(shown.DistinctBy(named => named.Wire));
        plan.Nodes.AddRange(RunningOrder.Of(nodes, problems));
        foreach (var (node, declared) in SignalFacts.Check(plan, problems).Where(pair => pair.Key.Description.Validates))
            Validate(node, catalog.WithColumns(declared), problems);
        foreach (
            var saved in Find(top, request.Saved.Select(name => new Mention(name.Trim(), new($"--save {name}"))))
                .DistinctBy(named => named.Name)
        )
            Save(plan, saved);
        return plan;
    }

    private static void Validate(PlannedNode node, StreamHeader declared, Problems problems)
    {
        // A parameter that is missing or wrong has been reported, and a script is created only with consent.
        if (node.Description.RunsScripts || problems.All.Any(problem => problem.Node == node.Name && !problem.IsWarning))
            return;
        try
        {
            var probe = node.Kind.Create();
            Members.Assign(probe, node.Parameters.GetValueOrDefault);
            probe.RunValidate(declared);
        }
        catch (Exception error)
        {
            problems.Add(node.Where, node.Name, error.Message);
        }
    }

    private void Save(Plan plan, NamedWire saved)
    {
        const string Saver = "io.save";
        if (catalog.Find(Saver) is not { } kind)
            plan.Problems.Add(
                new($"--save {saved.Name}"),
                null,
                $"Saving needs the node {Saver}, which is not installed. Install Wavegraph.Io."
            );
        else
            plan.Tap(saved.Wire, $"save.{saved.Name}", kind).Parameters["file"] = $"{saved.Name.Replace('/', '.')}.npz";
    }
}
