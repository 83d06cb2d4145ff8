using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace Wavegraph.Runtime.Declarations;

/// <summary>Turns a node's class into its description, and refuses a class that breaks the contract.</summary>
internal sealed partial class NodeDescriber(Type type, XmlHelp? help = null)
{
    public static string PortTypeName(Type message) =>
        message == typeof(IMessage)
            ? PortDescription.Any
            : message.GetCustomAttribute<PortTypeAttribute>()?.Name
                ?? throw new PluginException($"{message.FullName} is used on a port but has no name. Mark it [PortType(\"name\")].");

    public NodeDescription Describe()
    {
        var attribute = type.GetCustomAttribute<NodeAttribute>()
            ?? throw Mistake("is not marked as a node. Add [Node(\"category.name\")].");
        if (!NodeType().IsMatch(attribute.Type))
            throw Mistake($"has the type \"{attribute.Type}\". Use category.name, in lower case with hyphens.");
        if (!type.IsSubclassOf(typeof(Node)) || type.IsAbstract || type.ContainsGenericParameters || type.GetConstructor([]) is null)
            throw Mistake("must derive from Node, be neither abstract nor generic, and have a public constructor with no arguments.");

        RefuseHiddenMembers();
        var describer = new ParameterDescriber(type, help);
        var prototype = (Node)describer.Prototype();
        PortDescription[] inputs = [.. Members.Inputs(type).Select((property, index) => Input(property, prototype, isMain: index == 0))];
        PortDescription[] outputs = [.. Members.Outputs(type).Select(property => Output(property, prototype))];
        var parameters = describer.Describe(prototype);
        if (attribute.Stateless && (inputs is not [{ IsMany: false }] || Overrides("Finish") || Overrides("Advance", typeof(double))))
            throw Mistake("is marked Stateless, which allows exactly one input and no Finish or Advance. Remove the mark.");
        var names = parameters.SelectMany(parameter => parameter.Formerly.Append(parameter.Name));
        if (names.GroupBy(name => name).FirstOrDefault(same => same.Count() > 1) is { } repeated)
            throw Mistake($"has two parameters that are or were called '{repeated.Key}'. Rename one, or take it out of [Formerly].");
        return new(
            attribute.Type,
            type.FullName!,
            Help(type),
            help?.Of(type, "remarks") ?? "",
            attribute.Stateless,
            inputs,
            outputs,
            parameters
        )
        {
            RunsScripts = attribute.RunsScripts,
            Prompt = attribute.Prompt,
            KeepsType = attribute.KeepsType,
            Converts = attribute.Converts,
            Validates = Overrides("Validate", typeof(StreamHeader)),
            Formerly = Members.FormerNames(type),
            ExtendedBy = [.. attribute.ExtendedBy.Select(contract => contract.FullName!)],
        };
    }

    [GeneratedRegex(@"^[a-z][a-z0-9-]*(\.[a-z0-9][a-z0-9-]*)+(?<!\.json)$")]
    private static partial Regex NodeType();

    private bool Overrides(string method, params Type[] arguments) =>
        type.GetMethod(method, BindingFlags.Instance | BindingFlags.NonPublic, arguments) is { } found
        && found.DeclaringType != typeof(Node)
        && found.GetBaseDefinition().DeclaringType == typeof(Node);

    /// <summary>The runtime finds public properties only, so a port or a parameter in any other form would silently do nothing.</summary>
    private void RefuseHiddenMembers()
    {
        const BindingFlags Own = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static;
        static bool IsPort(Type member) => member.IsSubclassOf(typeof(Input)) || member.IsSubclassOf(typeof(Output));
        if (type.GetFields(BindingFlags.Public | BindingFlags.Instance).FirstOrDefault(field => IsPort(field.FieldType)) is { } port)
            throw Mistake($"never binds its port {port.Name}, which is a field. Declare it as {{ get; }} = new();");
        foreach (var property in type.GetProperties(Own).Where(property => property.GetMethod is not { IsPublic: true, IsStatic: false }))
        {
            if (IsPort(property.PropertyType) && property.GetMethod?.IsDefined(typeof(CompilerGeneratedAttribute)) == true)
                throw Mistake($"never binds its port {property.Name}. Make it public and not static.");
            if (property.IsDefined(typeof(ParameterAttribute)))
                throw Mistake($"hides its parameter {property.Name} from graphs. Make it public and not static.");
        }
    }

    private PortDescription Input(PropertyInfo property, Node prototype, bool isMain) =>
        Port(property, prototype) with
        {
            IsMany = property.PropertyType.GetGenericTypeDefinition() == typeof(Inputs<>),
            Needs = Facts<NeedsAttribute>(property, isMain, needs => needs.Facts),
        };

    private PortDescription Output(PropertyInfo property, Node prototype) =>
        Port(property, prototype) with
        {
            Gives = Facts<GivesAttribute>(property, true, gives => gives.Facts),
            Lacks = Facts<LacksAttribute>(property, true, lacks => lacks.Facts),
        };

    private string[] Facts<T>(PropertyInfo property, bool fromClassToo, Func<T, IEnumerable<string>> facts)
        where T : Attribute =>
        [.. property.GetCustomAttributes<T>().Concat(fromClassToo ? type.GetCustomAttributes<T>() : []).SelectMany(facts).Distinct()];

    private PortDescription Port(PropertyInfo property, Node prototype)
    {
        if (property.GetValue(prototype) is not { } port || port != property.GetValue(prototype))
            throw Mistake($"never binds its port {property.Name}. Declare it as {{ get; }} = new();");
        if (Members.FormerNames(property).Count > 0)
            throw Mistake($"marks its port {property.Name} [Formerly], which is for nodes and parameters. Keep the port's name.");
        var message = property.PropertyType.GenericTypeArguments[0];
        var options = property.GetCustomAttribute<PortAttribute>() ?? new();
        var isInherited = property.DeclaringType!.Assembly == typeof(Node).Assembly;
        var text =
            !isInherited ? Help(property)
            : message == typeof(IMessage) ? "Any stream."
            : Help(message).Split(". ")[0].TrimEnd('.') + ".";
        return new(Members.NameOf(property.Name), PortTypeName(message), text)
        {
            Optional = options.Optional,
            ReadFirst = options.ReadFirst,
        };
    }

    private string Help(MemberInfo member) => help?.Of(member) ?? "";

    private PluginException Mistake(string what) => new($"{type.FullName} {what}");
}
