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

    public Setting? TakeOption(string? option)
    {
        if (option is null || !options.TryGetValue(option, out var value))
            return null;
        optionsTaken.Add(option);
        return new(value, new($"--{option}"), Environment.CurrentDirectory);
    }

    public void ReportUnused()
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
            problems.Add(
                new($"--{option}"),
                null,
                $"No node takes --{option}: the graph has no source, or sets that parameter itself. Leave the option out, or use --set."
            );
    }

    private void Add(string target, Setting setting)
    {
        var dot = target.LastIndexOf('.');
        settings.Add((target[..Math.Max(dot, 0)].Trim(), target[(dot + 1)..].Trim(), setting));
    }
}
