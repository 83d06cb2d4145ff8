using Newtonsoft.Json;
using Newtonsoft.Json.Linq;
using Newtonsoft.Json.Serialization;

namespace Wavegraph.Runtime.Declarations;

/// <summary>A manifest as JSON. It is read token by token, because the serializer's reflection would double the start-up time.</summary>
internal static class ManifestFile
{
    public const string Name = "wavegraph.plugin.json";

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
            using var reader = new JsonTextReader(File.OpenText(path)) { DateParseHandling = DateParseHandling.None };
            var root = JObject.Load(reader, new JsonLoadSettings { LineInfoHandling = LineInfoHandling.Ignore });
            return new(
                Text(root, "name"),
                Text(root, "version"),
                Version.Parse(Text(root, "sdkVersion")),
                List(root, "nodes", Node),
                List(root, "extensions", e => new ExtensionDescription(Text(e, "contract"), Text(e, "className"), (int?)e["order"] ?? 0)),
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
                        or InvalidOperationException
            )
        {
            throw new PluginException($"{path} cannot be read ({error.Message.TrimEnd('.')}). Build or install the plugin again.", error);
        }
    }

    private static NodeDescription Node(JToken node) =>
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
            Formerly = Texts(node, "formerly"),
        };

    private static PortDescription Port(JToken port) =>
        new(Text(port, "name"), Text(port, "type"), Text(port, "help"))
        {
            Optional = Flag(port, "optional"),
            ReadFirst = Flag(port, "readFirst"),
            Needs = Texts(port, "needs"),
            Gives = Texts(port, "gives"),
            Lacks = Texts(port, "lacks"),
        };

    private static ParameterDescription Parameter(JToken parameter) =>
        new(Text(parameter, "name"), Text(parameter, "kind"), Text(parameter, "help"))
        {
            IsList = Flag(parameter, "isList"),
            IsNullable = Flag(parameter, "isNullable"),
            IsRequired = Flag(parameter, "isRequired"),
            IsPath = Flag(parameter, "isPath"),
            Default = parameter["default"] ?? JValue.CreateNull(),
            Choices = Texts(parameter, "choices"),
            Unit = (string?)parameter["unit"],
            Min = (double?)parameter["min"],
            Max = (double?)parameter["max"],
            Option = (string?)parameter["option"],
            Formerly = Texts(parameter, "formerly"),
        };

    private static string Text(JToken owner, string key) => (string?)owner[key] ?? throw new FormatException($"\"{key}\" is missing");

    private static bool Flag(JToken owner, string key) => (bool?)owner[key] ?? false;

    private static List<string> Texts(JToken owner, string key) => List(owner, key, item => item.ToString());

    private static List<T> List<T>(JToken owner, string key, Func<JToken, T> read)
        where T : class => [.. (owner[key] as JArray ?? []).Select(read)];
}
