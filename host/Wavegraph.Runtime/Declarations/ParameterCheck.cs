using System.Globalization;
using Newtonsoft.Json;
using Newtonsoft.Json.Linq;

namespace Wavegraph.Runtime.Declarations;

/// <summary>Checks a value against a parameter's declaration.</summary>
internal static class ParameterCheck
{
    /// <summary>The value in its plain form, or null with what is wrong. Text that spells a fitting value counts as that value.</summary>
    public static JToken? Read(ParameterDescription parameter, JToken value, out string fault)
    {
        fault = $"'{parameter.Name}' is {value.ToString(Formatting.None)}. Give {Expectation(parameter)}.";
        var isText = parameter is { Kind: ValueKind.Text, Choices: [] };
        if (value.Type == JTokenType.Null || (!isText && value is JValue { Value: "null" }))
            return parameter.IsNullable ? JValue.CreateNull() : null;
        if (!parameter.IsList)
            return ReadOne(parameter, value);
        var items = (value is JValue { Value: string text } ? Split(text) : value as JArray ?? [value])
            .Select(item => ReadOne(parameter, item))
            .ToList();
        return items.Contains(null) ? null : new JArray(items);
    }

    /// <summary>What the parameter takes, such as "a number from 0 to 1 s".</summary>
    public static string Expectation(ParameterDescription parameter)
    {
        var unit = parameter.Unit is null ? "" : $" {parameter.Unit}";
        var range = (parameter.Min, parameter.Max) switch
        {
            ({ } min, { } max) => $" from {min} to {max}{unit}",
            ({ } min, null) => $" of at least {min}{unit}",
            (null, { } max) => $" of at most {max}{unit}",
            _ => parameter.Unit is null ? "" : $" in{unit}",
        };
        var one = parameter.Kind switch
        {
            ValueKind.Boolean => "true or false",
            ValueKind.Integer => "a whole number" + range,
            ValueKind.Number => "a number" + range,
            _ when parameter.Choices.Count > 0 => "one of " + string.Join(", ", parameter.Choices),
            _ => parameter.IsPath ? "a path" : "text",
        };
        return parameter.IsList ? $"a list, each {one}" : one;
    }

    private static IEnumerable<JToken> Split(string list) =>
        list.Trim()
            .Trim('[', ']')
            .Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            .Select(item => (JToken)item.Trim('"'));

    private static JValue? ReadOne(ParameterDescription parameter, JToken value)
    {
        if (value is not JValue { Value: { } content })
            return null;
        var text = content is bool ? value.ToString(Formatting.None) : Convert.ToString(content, CultureInfo.InvariantCulture)!;
        switch (parameter.Kind)
        {
            case ValueKind.Boolean:
                return bool.TryParse(text, out var flag) ? new JValue(flag) : null;
            case ValueKind.Text when parameter.Choices.Count > 0:
                return
                    parameter.Choices.FirstOrDefault(choice => choice.Equals(text.Trim(), StringComparison.OrdinalIgnoreCase)) is { } chosen
                    ? new JValue(chosen)
                    : null;
            case ValueKind.Text:
                return new JValue(text);
            default:
                if (
                    !double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
                    || !double.IsFinite(number)
                    || number < parameter.Min
                    || number > parameter.Max
                )
                {
                    return null;
                }

                return parameter.Kind == ValueKind.Number ? new JValue(number)
                    : number == (int)number ? new JValue((int)number)
                    : null;
        }
    }
}
