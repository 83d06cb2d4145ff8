using System.Reflection;
using System.Runtime.Loader;

namespace Wavegraph.Runtime.Declarations;

/// <summary>Turns a plugin's assembly into its manifest.</summary>
internal static class PluginDescriber
{
    public static PluginManifest Describe(Assembly plugin)
    {
        var help = new XmlHelp();
        var types = plugin.GetTypes().OrderBy(type => type.FullName, StringComparer.Ordinal).ToList();
        var nodeClasses = types.Where(IsMeantAsNode).ToList();
        var nodes = nodeClasses
            .Select(type => new NodeDescriber(type, help).Describe())
            .OrderBy(node => node.Type, StringComparer.Ordinal)
            .ToList();
        var claims = nodes.SelectMany(node => node.Formerly.Append(node.Type), (node, name) => (Name: name, node.ClassName));
        if (claims.GroupBy(claim => claim.Name, claim => claim.ClassName).FirstOrDefault(same => same.Count() > 1) is { } repeated)
            throw new PluginException($"{string.Join(" and ", repeated)} share the type \"{repeated.Key}\". Rename one.");

        var offered = types.Where(type => type.IsDefined(typeof(ExtensionAttribute))).ToList();
        var portTypes = nodeClasses
            .SelectMany(type => Members.Inputs(type).Concat(Members.Outputs(type)))
            .Select(port => port.PropertyType.GenericTypeArguments[0])
            .Concat(types)
            .Concat(offered.SelectMany(type => type.GetCustomAttribute<ExtensionAttribute>()!.Outputs))
            .Where(type => type.IsDefined(typeof(PortTypeAttribute)))
            .Distinct()
            .ToList();
        var shared = portTypes
            .Concat(offered.Select(type => type.GetCustomAttribute<ExtensionAttribute>()!.Contract))
            .Select(type => type.Assembly)
            .Concat(LoadedOnce(plugin))
            .Distinct()
            .Select(assembly => assembly.GetName());
        return new(
            plugin.GetName().Name!,
            plugin.GetCustomAttribute<AssemblyInformationalVersionAttribute>()?.InformationalVersion.Split('+')[0] ?? "0.0.0",
            PluginManifest.CurrentSdk,
            nodes,
            [.. offered.Select(type => Extension(type, help))],
            [
                .. portTypes.Select(type => new PortTypeDescription(
                    NodeDescriber.PortTypeName(type),
                    type.Assembly.GetName().Name!,
                    type.FullName!,
                    help.Of(type)
                )),
            ],
            [.. shared.Select(name => new SharedAssembly(name.Name!, name.Version!))]
        );
    }

    // A class that has forgotten its attribute is described too, which reports the mistake.
    private static bool IsMeantAsNode(Type type) =>
        type.IsDefined(typeof(NodeAttribute)) || (type is { IsPublic: true, IsSealed: true } && type.IsSubclassOf(typeof(Node)));

    private static ExtensionDescription Extension(Type type, XmlHelp help)
    {
        var attribute = type.GetCustomAttribute<ExtensionAttribute>()!;
        if (!type.IsAssignableTo(attribute.Contract) || type.GetConstructor([]) is null)
            throw new PluginException(
                $"{type.FullName} must implement {attribute.Contract.Name} and have a public constructor with no arguments."
            );
        var describer = new ParameterDescriber(type, help);
        var parameters = Members.Parameters(type).Any() ? describer.Describe(describer.Prototype()) : [];
        if (Array.Find(parameters, parameter => parameter.IsRequired) is { } required)
            throw new PluginException(
                $"{type.FullName} requires '{required.Name}', which every graph would then have to set. Give it a default."
            );
        return new(attribute.Contract.FullName!, type.FullName!, attribute.Order)
        {
            Parameters = parameters,
            Outputs =
            [
                .. from output in attribute.Outputs
                let name = NodeDescriber.PortTypeName(output)
                select new PortDescription(name, name, help.Of(output)) { IsAdded = true },
            ],
        };
    }

    /// <summary>The marked libraries that an assembly uses, and those that they use.</summary>
    private static IEnumerable<Assembly> LoadedOnce(Assembly user) =>
        from name in user.GetReferencedAssemblies()
        where File.Exists(Path.Join(Path.GetDirectoryName(user.Location), name.Name + ".dll"))
        let library = AssemblyLoadContext.GetLoadContext(user)!.LoadFromAssemblyName(name)
        where library.IsDefined(typeof(LoadOnceAttribute))
        from shared in LoadedOnce(library).Prepend(library)
        select shared;
}
