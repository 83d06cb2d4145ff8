using System.Reflection;
using Newtonsoft.Json.Linq;

namespace Wavegraph.Runtime.Declarations;

/// <summary>Finds a node's ports and parameters among its properties.</summary>
internal static class Members
{
    public static IEnumerable<PropertyInfo> Inputs(Type node) => InOrder(node).Where(p => p.PropertyType.IsSubclassOf(typeof(Input)));

    public static IEnumerable<PropertyInfo> Outputs(Type node) => InOrder(node).Where(p => p.PropertyType.IsSubclassOf(typeof(Output)));

    public static IEnumerable<PropertyInfo> Parameters(Type node) => InOrder(node).Where(p => p.IsDefined(typeof(ParameterAttribute)));

    public static IReadOnlyList<string> FormerNames(MemberInfo member) => member.GetCustomAttribute<FormerlyAttribute>()?.Names ?? [];

    /// <summary>Sets those parameters of a node or an extension for which there is a value.</summary>
    public static void Assign(object target, Func<string, JToken?> valueOf)
    {
        foreach (var property in Parameters(target.GetType()))
        {
            if (valueOf(NameOf(property.Name)) is { } value)
                property.SetValue(target, PropertyValues.FromToken(value, property.PropertyType));
        }
    }

    /// <summary>A member's name as graphs spell it.</summary>
    public static string NameOf(string member) => char.ToLowerInvariant(member[0]) + member[1..];

    // A base class's properties come first, which makes In and Out the main ports.
    private static IEnumerable<PropertyInfo> InOrder(Type? type) =>
        type is null || type == typeof(Node)
            ? []
            : InOrder(type.BaseType)
                .Concat(
                    type.GetProperties(BindingFlags.Instance | BindingFlags.Public | BindingFlags.DeclaredOnly)
                        .OrderBy(p => p.MetadataToken)
                );
}
