using System.Reflection;
using System.Runtime.CompilerServices;

namespace Wavegraph.Runtime.Declarations;

/// <summary>Turns the parameters of a node's or an extension's class into their descriptions.</summary>
internal sealed class ParameterDescriber(Type type, XmlHelp? help)
{
    /// <summary>An object of the class, whose properties hold the defaults.</summary>
    public object Prototype()
    {
        try
        {
            return Activator.CreateInstance(type)!;
        }
        catch (TargetInvocationException error)
        {
            throw Mistake($"throws when it is created ({error.GetBaseException().Message.TrimEnd('.')}). Move that work into Open.");
        }
    }

    public ParameterDescription[] Describe(object prototype) =>
        [.. Members.Parameters(type).Select(property => Describe(property, prototype))];

    private ParameterDescription Describe(PropertyInfo property, object prototype)
    {
        var attribute = property.GetCustomAttribute<ParameterAttribute>()!;
        var element = PropertyValues.ElementOf(property.PropertyType);
        var kind = PropertyValues.KindOf(element)
            ?? throw Mistake(
                $"has the parameter {property.Name} of type {property.PropertyType.Name}. Use bool, int, double, string, an enum or an IReadOnlyList of one."
            );
        if (property.SetMethod is null)
            throw Mistake($"cannot have its parameter {property.Name} set. Declare it as {{ get; init; }}.");
        if (property.Name == "Bypass")
            throw Mistake("has a parameter called Bypass, which every node has already. Rename it.");

        var parameter = new ParameterDescription(Members.NameOf(property.Name), kind, help?.Of(property) ?? "")
        {
            IsList = PropertyValues.IsList(property.PropertyType),
            IsNullable = new NullabilityInfoContext().Create(property).WriteState != NullabilityState.NotNull,
            IsRequired = property.IsDefined(typeof(RequiredMemberAttribute)),
            IsPath = attribute.IsPath,
            NamesOutputs = attribute.NamesOutputs,
            Default = PropertyValues.ToToken(property.GetValue(prototype)),
            Choices = element.IsEnum ? [.. Enum.GetNames(element).Select(Members.NameOf)] : [],
            Unit = attribute.Unit,
            Min = double.IsFinite(attribute.Min) ? attribute.Min : null,
            Max = double.IsFinite(attribute.Max) ? attribute.Max : null,
            Option = attribute.Option,
            Formerly = [.. Members.FormerNames(property).Where(name => name.Length > 0).Select(Members.NameOf)],
        };
        if (!parameter.IsRequired && ParameterCheck.Read(parameter, parameter.Default, out var fault) is null)
            throw Mistake($"has a default that its own declaration refuses: {fault}");
        return parameter;
    }

    private PluginException Mistake(string what) => new($"{type.FullName} {what}");
}
