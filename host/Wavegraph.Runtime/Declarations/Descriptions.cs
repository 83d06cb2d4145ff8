using Newtonsoft.Json.Linq;
using Wavegraph.Runtime.Graphs;

namespace Wavegraph.Runtime.Declarations;

/// <summary>All that is known of a kind of node without loading its code.</summary>
internal sealed record NodeDescription(
    string Type,
    string ClassName,
    string Help,
    string Remarks,
    bool Stateless,
    IReadOnlyList<PortDescription> Inputs,
    IReadOnlyList<PortDescription> Outputs,
    IReadOnlyList<ParameterDescription> Parameters
)
{
    public bool RunsScripts { get; init; }

    public bool Prompt { get; init; }

    public bool KeepsType { get; init; }

    public bool Converts { get; init; }

    /// <summary>Whether its class has checks of its own, for which validation loads its plugin.</summary>
    public bool Validates { get; init; }

    public IReadOnlyList<string> Formerly { get; init; } = [];

    /// <summary>The contracts whose extensions add to its parameters and outputs.</summary>
    public IReadOnlyList<string> ExtendedBy { get; init; } = [];

    public PortDescription? Input(string name) => Inputs.FirstOrDefault(port => port.Name == name);

    public PortDescription? Output(string name) => Outputs.FirstOrDefault(port => port.Name == name);

    public ParameterDescription? Parameter(string name) => Parameters.FirstOrDefault(parameter => Spelling.Same(parameter.Name, name));

    /// <summary>What a parameter is called now, from its name or an earlier one in any letter case. Any other name stays.</summary>
    public string CurrentNameOf(string name) =>
        (Parameter(name) ?? Parameters.FirstOrDefault(parameter => parameter.Formerly.Contains(name, Spelling.AnyCase)))?.Name ?? name;
}

internal sealed record PortDescription(string Name, string Type, string Help)
{
    /// <summary>The type of a port that takes or gives any message.</summary>
    public const string Any = "any";

    public bool Optional { get; init; }

    public bool ReadFirst { get; init; }

    /// <summary>Whether the input takes any number of wires.</summary>
    public bool IsMany { get; init; }

    /// <summary>Whether an extension or a parameter has added it, so that the node's class does not declare it.</summary>
    public bool IsAdded { get; init; }

    public IReadOnlyList<string> Needs { get; init; } = [];

    public IReadOnlyList<string> Gives { get; init; } = [];

    public IReadOnlyList<string> Lacks { get; init; } = [];

    public static bool Fit(string one, string other) => one == other || one == Any || other == Any;
}

/// <summary>The kinds of value, named as JSON Schema names them.</summary>
internal static class ValueKind
{
    public const string Boolean = "boolean";
    public const string Integer = "integer";
    public const string Number = "number";
    public const string Text = "string";
}

internal sealed record ParameterDescription(string Name, string Kind, string Help)
{
    public bool IsList { get; init; }

    public bool IsNullable { get; init; }

    public bool IsRequired { get; init; }

    public bool IsPath { get; init; }

    public bool NamesOutputs { get; init; }

    public JToken Default { get; init; } = JValue.CreateNull();

    public IReadOnlyList<string> Choices { get; init; } = [];

    public string? Unit { get; init; }

    public double? Min { get; init; }

    public double? Max { get; init; }

    public string? Option { get; init; }

    public IReadOnlyList<string> Formerly { get; init; } = [];

    /// <summary>Whether a value that one accepts means the same to the other.</summary>
    public bool IsAlike(ParameterDescription? other) =>
        other is not null
        && (Kind, IsList, IsPath, Unit, Min, Max) == (other.Kind, other.IsList, other.IsPath, other.Unit, other.Min, other.Max)
        && Choices.SequenceEqual(other.Choices)
        && JToken.DeepEquals(Default, other.Default);
}

/// <summary>A class that a plugin offers under a contract, such as a reader.</summary>
internal sealed record ExtensionDescription(string Contract, string ClassName, int Order)
{
    public IReadOnlyList<ParameterDescription> Parameters { get; init; } = [];

    public IReadOnlyList<PortDescription> Outputs { get; init; } = [];
}

internal sealed record PortTypeDescription(string Name, string Assembly, string ClassName, string Help);

/// <summary>An assembly of port types, contracts or shared tools, which all plugins must see as one.</summary>
internal sealed record SharedAssembly(string Name, Version Version);

/// <summary>What a plugin's build writes beside it, so that listing and validating load no code.</summary>
internal sealed record PluginManifest(
    string Name,
    string Version,
    Version SdkVersion,
    IReadOnlyList<NodeDescription> Nodes,
    IReadOnlyList<ExtensionDescription> Extensions,
    IReadOnlyList<PortTypeDescription> PortTypes,
    IReadOnlyList<SharedAssembly> SharedAssemblies
)
{
    public static Version CurrentSdk { get; } = typeof(Node).Assembly.GetName().Version!;

    /// <summary>Whether a text can be a package's id or version, and so is safe in a path and in a command.</summary>
    public static bool IsPlain(string text) =>
        text is [not ('.' or '-'), ..] && text.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '.' or '-' or '_');
}

/// <summary>A plugin's author made a mistake, or a plugin cannot be loaded.</summary>
internal sealed class PluginException(string message, Exception? cause = null) : Exception(message, cause);
