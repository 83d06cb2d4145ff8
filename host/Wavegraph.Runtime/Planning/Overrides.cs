using Wavegraph.Runtime.Graphs;

namespace Wavegraph.Runtime.Planning;

/// <summary>What the command line sets. Each entry is taken by the node that it names, and what nobody took is a mistake.</summary>
internal sealed class Overrides
{
    private readonly List<(string Node, string Parameter, Setting Setting)> settings = [];
    private readonly HashSet<string> nodesSeen = new(Spelling.AnyCase);
    private readonly HashSet<string> optionsTaken = [];
    private readonly IReadOnlyDictionary<string, string> options;
    private readonly Problems problems;

    public Overrides(PlanRequest request, Problems problems)
    {
        (options, this.problems) = (request.Options, problems);
        foreach (var (target, setting) in request.Written)
            Add(target, setting);
        foreach (var text in request.Settings)
        {
            var where = new Location($"--set {text}");
            if (text.Split('=', 2) is not [var target, var value])
            {
                problems.Add(where, null, "Write it as NODE.PARAMETER=VALUE, or PARAMETER=VALUE for one of the graph's own.");
                continue;
            }

            Add(target, new(value, where, Environment.CurrentDirectory));
        }
    }

    /// <summary>The settings for a node, or for the top graph under the empty name.</summary>
    public IEnumerable<KeyValuePair<string, Setting>> For(string node)
    {
        nodesSeen.Add(node);
        return settings
            .Where(entry => Spelling.Same(entry.Node, node))
            .Select(entry => KeyValuePair.Create(entry.Parameter, entry.Setting));
    }

    /// <summary>Takes what a graph sets inside one of its subgraphs. Whatever was set further out overrules it.</summary>
    public void AddBeneath(string target, Setting setting) => settings.Insert(0, Entry(target, setting));

    public Setting? TakeOption(string? option)
    {
        if (option is null || !options.TryGetValue(option, out var value))
            return null;
        optionsTaken.Add(option);
        return new(value, Where(option), Environment.CurrentDirectory);
    }

    /// <summary>An option that names this node, as <c>--input NODE=PATH</c> does.</summary>
    public Setting? TakeOption(string? option, string node) =>
        option is null ? null : TakeOption(options.Keys.FirstOrDefault(key => Spelling.Same(key, $"{node}.{option}")));

    public void ReportUnused(IReadOnlyList<PlannedNode> nodes)
    {
        foreach (var (node, _, setting) in settings.Where(entry => !nodesSeen.Contains(entry.Node)))
            problems.Add(
                setting.Where,
                null,
                $"There is no node '{node}'. {Words.Suggest(node, nodesSeen.Where(name => name.Length > 0))}"
            );
        if (problems.HasErrors)
            return;
        foreach (var option in options.Keys.Except(optionsTaken))
            problems.Add(Where(option), null, WhyUnused(option, nodes));
    }

    private static Location Where(string option) => new($"--{option[(option.LastIndexOf('.') + 1)..]}");

    private string WhyUnused(string option, IReadOnlyList<PlannedNode> nodes)
    {
        if (option.LastIndexOf('.') is not (>= 0 and var dot))
            return $"No node takes --{option}: the graph has no source, or sets that parameter itself. Leave the option out, or use --set.";
        var (name, own) = (option[..dot], option[(dot + 1)..]);
        var takers = nodes.Where(node => node.Description.Parameters.Any(parameter => parameter.Option == own)).Select(node => node.Name);
        return $"There is no source '{name}', and no file {name}={options[option]}. {Words.Suggest(name, takers)}";
    }

    private void Add(string target, Setting setting) => settings.Add(Entry(target, setting));

    private static (string Node, string Parameter, Setting Setting) Entry(string target, Setting setting)
    {
        var dot = target.LastIndexOf('.');
        return (target[..Math.Max(dot, 0)].Trim(), target[(dot + 1)..].Trim(), setting);
    }
}
