using Newtonsoft.Json.Linq;
using Wavegraph.Runtime.Declarations;
using Wavegraph.Runtime.Graphs;
using Wavegraph.Runtime.Plugins;

namespace Wavegraph.Runtime.Planning;

/// <summary>Finds each node's type, opens subgraphs, and settles every parameter.</summary>
internal sealed class Expander(Catalog catalog, GraphLibrary library, Overrides overrides, Problems problems)
{
    private const int MostNodes = 10_000;
    private const int DeepestNesting = 32;
    private const string TypeKey = "type";
    private static readonly ParameterDescription Bypass = new("bypass", ValueKind.Boolean, "");

    private int nodes;

    public Scope Expand(GraphFile file) =>
        Expand(file, null, new(overrides.For("").Reverse().DistinctBy(setting => setting.Key, Spelling.AnyCase)));

    private Scope Expand(GraphFile file, Member? owner, OrderedDictionary<string, Setting> given)
    {
        var scope = new Scope(file, owner);
        foreach (var (name, setting) in given)
        {
            if (scope.Parameters.ContainsKey(name))
                scope.Parameters[name] = setting;
            else if (name.Contains('.', StringComparison.Ordinal))
                overrides.AddBeneath(scope.Prefix + name, setting);
            else
                problems.Add(
                    setting.Where,
                    owner?.Name,
                    $"The graph has no parameter '{name}'. {Words.Suggest(name, file.Parameters.Keys, NoSuchParameter(file))}"
                );
        }

        foreach (var name in file.Parameters.Keys.Where(name => !given.ContainsKey(name)))
            scope.Parameters[name] = Followed(name, scope, given);

        foreach (var entry in file.Nodes.Values)
        {
            if (++nodes == MostNodes + 1)
                problems.Add(
                    entry.Where,
                    null,
                    $"The graph has more than {MostNodes} nodes, subgraphs included. Split it into several runs."
                );
            var member = scope.Members[entry.Name] = new(scope, Retyped(entry, scope));
            if (nodes <= MostNodes)
                Expand(member);
        }

        CheckPlugins(scope);
        return scope;
    }

    /// <summary>The value of one of a graph's parameters, which may refer to another.</summary>
    private Setting Followed(string name, Scope scope, OrderedDictionary<string, Setting> given)
    {
        var (setting, chain) = (scope.File.Parameters[name], new List<string> { name });
        while (setting.Value is JValue { Value: string and ['$', .. var other] })
        {
            if (other.StartsWith('$'))
                return setting with { Value = other };
            if (given.TryGetValue(other, out var value))
                return value;
            if (chain.Contains(other, Spelling.AnyCase))
                problems.Add(
                    setting.Where,
                    null,
                    $"The parameters refer to each other: {string.Join(" -> ", chain)} -> {other}. Give one a value."
                );
            else if (!scope.File.Parameters.TryGetValue(other, out value))
                problems.Add(setting.Where, null, NoSuchReference(other, scope));
            if (value is null)
                break;
            chain.Add(other);
            setting = value;
        }

        return setting;
    }

    private static string NoSuchReference(string name, Scope scope) =>
        $"The graph has no parameter '{name}'. "
        + Words.Suggest(name, scope.Parameters.Keys, "Add it to the graph's \"parameters\", or write $$ for a plain $.");

    // NODE.type=OTHER puts another node in its place. The wires stay, and the parameters go with the old type.
    private NodeEntry Retyped(NodeEntry entry, Scope scope)
    {
        if (overrides.For(scope.Prefix + entry.Name).LastOrDefault(pair => Spelling.Same(pair.Key, TypeKey)).Value is not { } chosen)
            return entry;
        var type = chosen.Value.ToString().Trim();
        if (type == entry.Type.Text || (catalog.Find(type) is { } kind && kind == catalog.Find(entry.Type.Text)))
            return entry;
        var isGraph = type.EndsWith(".json", StringComparison.OrdinalIgnoreCase);
        var other = new NodeEntry(entry.Name, entry.Where, new(isGraph ? library.Resolve(type, chosen.Folder) : type, chosen.Where));
        foreach (var (port, source) in entry.Inputs)
            other.Inputs[port] = source;
        other.Assume.AddRange(entry.Assume);
        other.SeedName = entry.SeedName;
        return other;
    }

    private static string NoSuchParameter(GraphFile file) =>
        (file.Parameters.Count > 0 ? $"It has {string.Join(", ", file.Parameters.Keys)}. " : "") + "Set a node's own as NODE.PARAMETER.";

    private void Expand(Member member)
    {
        var given = new OrderedDictionary<string, Setting>(Spelling.AnyCase);
        var unresolved = new HashSet<string>();
        var type = member.Entry.Type;
        var kind = catalog.Find(type.Text);
        if (kind is not null && !Spelling.Same(kind.Description.Type, type.Text))
            problems.Warn(type.Where, member.Name, $"'{type.Text}' is now called '{kind.Description.Type}'.");
        foreach (var (written, setting) in member.Entry.Parameters)
        {
            var name = CurrentName(written, setting, kind, member);
            if (!Spelling.Same(name, written) && member.Entry.Parameters.ContainsKey(name))
                problems.Add(setting.Where, member.Name, $"'{written}' and '{name}' are one parameter. Remove '{written}'.");
            if (Dereference(setting, member) is { } value)
                given[name] = value;
            else
                unresolved.Add(name);
        }

        foreach (var (name, setting) in overrides.For(member.Name).Where(pair => !Spelling.Same(pair.Key, TypeKey)))
            given[CurrentName(name, setting, kind, member)] = setting;
        if (given.Remove(Bypass.Name, out var bypass) && Check(Bypass, bypass, member) is { } flag)
            member.IsBypassed = (bool)flag;

        if (type.Text.EndsWith(".json", StringComparison.OrdinalIgnoreCase))
            member.Inner = OpenSubgraph(member) is { } file ? Expand(file, member, given) : null;
        else if (kind is not null)
            member.Node = Plan(member, kind, given, unresolved);
        else
            problems.Add(type.Where, member.Name, $"There is no node type '{type.Text}'. {UnknownTypeRemedy(member)}");
    }

    private string CurrentName(string parameter, Setting setting, NodeKind? kind, Member member)
    {
        var name = kind?.Description.CurrentNameOf(parameter) ?? parameter;
        if (!Spelling.Same(name, parameter))
            problems.Warn(setting.Where, member.Name, $"'{parameter}' is now called '{name}'.");
        return name;
    }

    private string UnknownTypeRemedy(Member member) =>
        MissingPlugins(member.Scope.File) is [_, ..] missing
            ? string.Join(' ', missing.Select(named => HowToInstall(named.Key, named.Value.Text)))
            : Words.Suggest(
                member.Entry.Type.Text,
                catalog.Kinds.Select(kind => kind.Description.Type),
                "'wavegraph nodes' lists the types, and --plugins adds a plugin's folder."
            );

    private List<KeyValuePair<string, Mention>> MissingPlugins(GraphFile file) =>
        [.. file.Plugins.Where(named => catalog.FindPlugin(named.Key) is null)];

    // The words come from a file and may be pasted into a shell, so anything but a package's id and version is left out.
    private static string HowToInstall(string name, string version) =>
        !PluginManifest.IsPlain(name)
            ? "The graph names a plugin by something that is no package's id. Mend its \"plugins\"."
            : $"The graph uses {name}, which is not installed. Give its folder with --plugins, or run "
                + $"'wavegraph plugin install {name}{(PluginManifest.IsPlain(version) ? $" --version {version}" : "")}'.";

    private GraphFile? OpenSubgraph(Member member)
    {
        var type = member.Entry.Type;
        var path = library.Resolve(type.Text, member.Scope.File.Folder);
        var around = new List<string>();
        for (var scope = member.Scope; scope is not null; scope = scope.Owner?.Scope)
            around.Add(Path.GetFullPath(scope.File.Path));
        var fault =
            !library.Exists(path) ? $"The subgraph {path} does not exist. Its path counts from the graph that uses it."
            : around.Contains(path) ? $"{Path.GetFileName(path)} includes itself. Remove this node."
            : around.Count > DeepestNesting ? $"Subgraphs are nested more than {DeepestNesting} deep. Flatten some."
            : null;
        if (fault is null)
            return library.Load(path, problems);
        problems.Add(type.Where, member.Name, fault);
        return null;
    }

    private PlannedNode Plan(Member member, NodeKind kind, OrderedDictionary<string, Setting> given, HashSet<string> unresolved)
    {
        var node = new PlannedNode(member.Name, kind, member.Entry.Where) { SeedName = member.SeedName };
        var declared = kind.Description.Parameters;
        foreach (var (name, setting) in given.Where(pair => kind.Description.Parameter(pair.Key) is null))
        {
            problems.Add(
                setting.Where,
                node.Name,
                $"{kind.Description.Type} has no parameter '{name}'. {Words.Suggest(name, declared.Select(parameter => parameter.Name))}"
            );
        }

        foreach (var parameter in declared)
        {
            var setting = overrides.TakeOption(parameter.Option, node.Name)
                ?? given.GetValueOrDefault(parameter.Name)
                ?? overrides.TakeOption(parameter.Option);
            if (setting is null && parameter.IsRequired && !member.IsBypassed && !unresolved.Contains(parameter.Name))
                problems.Add(node.Where, node.Name, $"'{parameter.Name}' has no default. Give {ParameterCheck.Expectation(parameter)}.");
            node.Parameters[parameter.Name] = (setting is null ? null : Check(parameter, setting, member)) ?? parameter.Default;
            if (parameter.NamesOutputs)
                AddOutputs(node, parameter, setting?.Where ?? node.Where);
        }

        return node;
    }

    private void AddOutputs(PlannedNode node, ParameterDescription parameter, Location where)
    {
        foreach (var text in (node.Parameters[parameter.Name] as JArray ?? []).Select(entry => entry.ToString()))
        {
            if (text.Split('=', StringSplitOptions.TrimEntries) is not [[_, ..] name, var type] || name.AsSpan().ContainsAny("./"))
                problems.Add(where, node.Name, $"'{text}' names no output. Write it as NAME=PORT-TYPE, such as count=metrics.");
            else if (!catalog.PortTypes.Contains(type))
                problems.Add(where, node.Name, $"There is no port type '{type}'. {Words.Suggest(type, catalog.PortTypes)}");
            else if (node.Description.Outputs.Any(port => Spelling.Same(port.Name, name)))
                problems.Add(where, node.Name, $"It has an output '{name}' already. Choose another name.");
            else
                node.Description = node.Description with
                {
                    Outputs = [.. node.Description.Outputs, new(name, type, parameter.Help) { IsAdded = true }],
                };
        }
    }

    private JToken? Check(ParameterDescription parameter, Setting setting, Member member)
    {
        var value = ParameterCheck.Read(parameter, setting.Value, out var fault);
        if (value is null)
            problems.Add(setting.Where, member.Name, fault);
        JToken Resolve(JToken path) => library.Resolve(path.ToString(), setting.Folder);
        return !parameter.IsPath || value is null or { Type: JTokenType.Null } ? value
            : value is JArray paths ? new JArray(paths.Select(Resolve))
            : Resolve(value);
    }

    private Setting? Dereference(Setting setting, Member member)
    {
        if (setting.Value is not JValue { Value: string and ['$', .. var name] })
            return setting;
        if (name.StartsWith('$'))
            return setting with { Value = name };
        if (member.Scope.Parameters.TryGetValue(name, out var value))
            return value;
        problems.Add(setting.Where, member.Name, NoSuchReference(name, member.Scope));
        return null;
    }

    private void CheckPlugins(Scope scope)
    {
        foreach (var (name, wanted) in scope.File.Plugins)
        {
            // An unknown node's own problem has the command already. With none, the plugin may be wanted for a reader.
            var plugin = catalog.FindPlugin(name);
            if (plugin is null && scope.Members.Values.All(member => member.IsKnown))
                problems.Warn(wanted.Where, null, HowToInstall(name, wanted.Text));
            else if (plugin is not null && wanted.Text != plugin.Manifest.Version)
                problems.Warn(
                    wanted.Where,
                    null,
                    $"The graph was made with {plugin.Name} {wanted.Text}, and {plugin.Manifest.Version} is installed. Results may differ."
                );
        }
    }
}
