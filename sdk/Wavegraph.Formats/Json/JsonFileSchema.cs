using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Schema;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace Wavegraph.Formats;

/// <summary>The JSON Schema of a file that <see cref="JsonFile"/> reads, for a text editor's completion and checks.</summary>
public static class JsonFileSchema
{
    /// <summary>The schema's text.</summary>
    /// <param name="type">The file's record.</param>
    /// <param name="sections">As <see cref="JsonFile.Sections"/>.</param>
    public static string Of(Type type, Func<Type, IEnumerable<Type>> sections)
    {
        var options = new JsonSerializerOptions
        {
            PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
            Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase) },
            UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
            TypeInfoResolver = new DefaultJsonTypeInfoResolver().WithAddedModifier(owner => AddSections(owner, sections)),
            WriteIndented = true,
            Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        };
        var schema = options.GetJsonSchemaAsNode(type, new() { TreatNullObliviousAsNonNullable = true, TransformSchemaNode = Annotate });
        schema.AsObject().Insert(0, "$schema", "http://json-schema.org/draft-07/schema#");
        schema["properties"]!["$schema"] = new JsonObject { ["type"] = "string" };
        (schema["allowComments"], schema["allowTrailingCommas"]) = (true, true);
        return schema.ToJsonString(options);
    }

    private static void AddSections(JsonTypeInfo owner, Func<Type, IEnumerable<Type>> sections)
    {
        if (
            owner.Properties.FirstOrDefault(it => it.AttributeProvider?.IsDefined(typeof(SectionsAttribute), false) == true) is not { } open
        )
            return;
        owner.Properties.Remove(open);
        foreach (var section in sections(open.PropertyType.GetElementType()!).DistinctBy(section => SectionAttribute.Of(section).Key))
        {
            var property = owner.CreateJsonPropertyInfo(section, SectionAttribute.Of(section).Key);
            (property.AttributeProvider, property.Get) = (section, _ => null);
            owner.Properties.Add(property);
        }
    }

    private static JsonNode Annotate(JsonSchemaExporterContext context, JsonNode schema)
    {
        foreach (var attribute in context.PropertyInfo?.AttributeProvider?.GetCustomAttributes(inherit: false) ?? [])
        {
            if (((attribute as DescriptionAttribute)?.Description ?? (attribute as SectionAttribute)?.Description) is { } text)
                schema["description"] = text;
            if (attribute is RangeAttribute range)
                (schema["minimum"], schema["maximum"]) = (Convert.ToDouble(range.Minimum), Convert.ToDouble(range.Maximum));
            if (attribute is LengthAttribute length)
                (schema["minItems"], schema["maxItems"]) = (length.MinimumLength, length.MaximumLength);
        }

        if (
            context.PropertyInfo is { IsRequired: false, Get: { } read } property
            && read(Activator.CreateInstance(property.DeclaringType)!) is ValueType value
        )
            schema["default"] = JsonSerializer.SerializeToNode(value, value.GetType(), context.TypeInfo.Options);
        return schema;
    }
}
