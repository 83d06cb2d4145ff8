using Newtonsoft.Json;
using Newtonsoft.Json.Linq;
using Newtonsoft.Json.Serialization;
using Fields = System.Collections.Generic.Dictionary<string, object?>;

namespace Wavegraph.Runtime.Declarations;

/// <summary>
/// A manifest as JSON. Every start reads all manifests, so they leave out what is false or empty, and are read token by token:
/// the serializer's reflection would double the start-up time, and a tree of JTokens takes several times the memory.
/// </summary>
internal static class ManifestFile
{
    public const string Name = "wavegraph.plugin.json";

    public static string ToJson(PluginManifest manifest)
    {
        var root = JObject.Load(Reader(new StringReader(ToJson((object)manifest))));
        foreach (var property in root.Descendants().OfType<JProperty>().ToList())
        {
            if (property is { Name: not "default", Value: JValue { Value: false } or JArray { Count: 0 } })
                property.Remove();
        }

        return root.ToString();
    }

    public static string ToJson(object descriptions) =>
        JsonConvert.SerializeObject(
            descriptions,
            new JsonSerializerSettings
            {
                ContractResolver = new DefaultContractResolver { NamingStrategy = new CamelCaseNamingStrategy() },
                NullValueHandling = NullValueHandling.Ignore,
                Formatting = Formatting.Indented,
            }
        );

    public static PluginManifest Read(string path)
    {
        try
        {
            using var reader = Reader(File.OpenText(path));
            Next(reader);
            var root = ObjectOf(Value(reader));
            return new(
                Text(root, "name"),
                Text(root, "version"),
                Version.Parse(Text(root, "sdkVersion")),
                List(root, "nodes", Node),
                List(root, "extensions", Extension),
                List(root, "portTypes", t => new PortTypeDescription(
                    Text(t, "name"),
                    Text(t, "assembly"),
                    Text(t, "className"),
                    Text(t, "help")
                )),
                List(root, "sharedAssemblies", a => new SharedAssembly(Text(a, "name"), Version.Parse(Text(a, "version"))))
            );
        }
        catch (Exception error)
            when (error
                    is JsonException
                        or IOException
                        or UnauthorizedAccessException
                        or FormatException
                        or OverflowException
                        or ArgumentException
                        or InvalidCastException
            )
        {
            throw new PluginException($"{path} cannot be read ({error.Message.TrimEnd('.')}). Build or install the plugin again.", error);
        }
    }

    private static ExtensionDescription Extension(Fields extension) =>
        new(Text(extension, "contract"), Text(extension, "className"), (int)(Number(extension, "order") ?? 0))
        {
            Parameters = List(extension, "parameters", Parameter),
            Outputs = List(extension, "outputs", Port),
        };

    private static NodeDescription Node(Fields node) =>
        new(
            Text(node, "type"),
            Text(node, "className"),
            Text(node, "help"),
            Text(node, "remarks"),
            Flag(node, "stateless"),
            List(node, "inputs", Port),
            List(node, "outputs", Port),
            List(node, "parameters", Parameter)
        )
        {
            RunsScripts = Flag(node, "runsScripts"),
            Prompt = Flag(node, "prompt"),
            KeepsType = Flag(node, "keepsType"),
            Converts = Flag(node, "converts"),
            Validates = Flag(node, "validates"),
            Formerly = Texts(node, "formerly"),
            ExtendedBy = Texts(node, "extendedBy"),
        };

    private static PortDescription Port(Fields port) =>
        new(Text(port, "name"), Text(port, "type"), Text(port, "help"))
        {
            Optional = Flag(port, "optional"),
            ReadFirst = Flag(port, "readFirst"),
            IsMany = Flag(port, "isMany"),
            IsAdded = Flag(port, "isAdded"),
            Needs = Texts(port, "needs"),
            Gives = Texts(port, "gives"),
            Lacks = Texts(port, "lacks"),
        };

    private static ParameterDescription Parameter(Fields parameter) =>
        new(Text(parameter, "name"), Text(parameter, "kind"), Text(parameter, "help"))
        {
            IsList = Flag(parameter, "isList"),
            IsNullable = Flag(parameter, "isNullable"),
            IsRequired = Flag(parameter, "isRequired"),
            IsPath = Flag(parameter, "isPath"),
            NamesOutputs = Flag(parameter, "namesOutputs"),
            Default = Token(parameter.GetValueOrDefault("default")),
            Choices = Texts(parameter, "choices"),
            Unit = (string?)parameter.GetValueOrDefault("unit"),
            Min = Number(parameter, "min"),
            Max = Number(parameter, "max"),
            Option = (string?)parameter.GetValueOrDefault("option"),
            Formerly = Texts(parameter, "formerly"),
        };

    private static string Text(Fields owner, string key) =>
        (string?)owner.GetValueOrDefault(key) ?? throw new FormatException($"\"{key}\" is missing");

    private static bool Flag(Fields owner, string key) => owner.GetValueOrDefault(key) is true;

    private static double? Number(Fields owner, string key) => owner.GetValueOrDefault(key) is { } value ? Convert.ToDouble(value) : null;

    private static string[] Texts(Fields owner, string key) =>
        owner.GetValueOrDefault(key) is List<object?> items ? [.. items.Select(item => $"{item}")] : [];

    private static T[] List<T>(Fields owner, string key, Func<Fields, T> read)
        where T : class => owner.GetValueOrDefault(key) is List<object?> items ? [.. items.Select(item => read(ObjectOf(item)))] : [];

    private static Fields ObjectOf(object? value) => value as Fields ?? throw new FormatException("an object is missing");

    private static JToken Token(object? value) => value is List<object?> items ? new JArray(items.Select(Token)) : new JValue(value);

    private static JsonTextReader Reader(TextReader text) => new(text) { DateParseHandling = DateParseHandling.None };

    private static JsonToken Next(JsonReader reader) => reader.Read() ? reader.TokenType : throw new FormatException("it ends early");

    private static object? Value(JsonReader reader)
    {
        switch (reader.TokenType)
        {
            case JsonToken.StartObject:
                var fields = new Fields(7);
                while (Next(reader) == JsonToken.PropertyName)
                {
                    var key = (string)reader.Value!;
                    Next(reader);
                    fields[key] = Value(reader);
                }

                return fields;
            case JsonToken.StartArray:
                var items = new List<object?>();
                while (Next(reader) != JsonToken.EndArray)
                    items.Add(Value(reader));
                return items;
            default:
                return reader.Value;
        }
    }
}
