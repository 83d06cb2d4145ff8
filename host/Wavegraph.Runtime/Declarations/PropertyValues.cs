using System.Collections;
using Newtonsoft.Json.Linq;

namespace Wavegraph.Runtime.Declarations;

/// <summary>
/// Moves values between JSON and a node's properties. The serializer never sees a plugin's type: its caches would keep the
/// plugin from unloading, and no file may choose what is instantiated.
/// </summary>
internal static class PropertyValues
{
    public static bool IsList(Type type) => type.IsGenericType && type.GetGenericTypeDefinition() == typeof(IReadOnlyList<>);

    public static Type ElementOf(Type type) => IsList(type) ? type.GenericTypeArguments[0] : Nullable.GetUnderlyingType(type) ?? type;

    public static string? KindOf(Type element) =>
        element == typeof(bool) ? ValueKind.Boolean
        : element == typeof(int) ? ValueKind.Integer
        : element == typeof(double) ? ValueKind.Number
        : element == typeof(string) || element.IsEnum ? ValueKind.Text
        : null;

    public static JToken ToToken(object? value) =>
        value switch
        {
            null => JValue.CreateNull(),
            Enum choice => Members.NameOf(choice.ToString()),
            string text => text,
            IEnumerable items => new JArray(items.Cast<object>().Select(ToToken)),
            _ => new JValue(value),
        };

    /// <summary>Converts a token that <see cref="ParameterCheck"/> has accepted.</summary>
    public static object? FromToken(JToken token, Type type)
    {
        var element = ElementOf(type);
        if (token is JArray items)
        {
            var list = Array.CreateInstance(element, items.Count);
            for (var i = 0; i < items.Count; i++)
                list.SetValue(FromToken(items[i], element), i);
            return list;
        }

        return token.Type == JTokenType.Null ? null
            : element.IsEnum ? Enum.Parse(element, (string)token!, ignoreCase: true)
            : Convert.ChangeType(((JValue)token).Value, element, System.Globalization.CultureInfo.InvariantCulture);
    }
}
