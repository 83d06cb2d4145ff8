using System.Reflection;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Wavegraph;

/// <summary>What holds for every message of a stream: its rate, its axes, what is true of the signal, and parts such as the site.</summary>
public sealed record StreamHeader
{
    /// <summary>A header that says nothing.</summary>
    public static StreamHeader Empty { get; } = new();

    /// <summary>The name of the stream's port type. The runtime fills it in, except for a source of any type.</summary>
    public string? PortType { get; init; }

    /// <summary>The port type's <see cref="PortTypeAttribute.Columns"/>. The runtime fills them in for an input of any type.</summary>
    [JsonIgnore]
    public IReadOnlyList<string> Columns { get; init; } = [];

    /// <summary>Messages a second, where there is a nominal rate.</summary>
    public double? Rate { get; init; }

    /// <summary>The axes of each message's values, the slowest first.</summary>
    public IReadOnlyList<Axis> Axes { get; init; } = [];

    /// <summary>What is known to be true or false of the signal. A fact that is not listed is unknown.</summary>
    public IReadOnlyDictionary<string, bool> Facts { get; init; } = new Dictionary<string, bool>();

    /// <summary>By name. A part that came from JSON stays a <see cref="JsonElement"/> until someone who knows its type asks.</summary>
    [JsonInclude]
    internal IReadOnlyDictionary<string, object> Parts { get; init; } = new Dictionary<string, object>();

    /// <summary>Reads what <see cref="ToJson"/> wrote.</summary>
    public static StreamHeader FromJson(string json) =>
        JsonSerializer.Deserialize<StreamHeader>(json, Json.Options) ?? throw new JsonException("The header is null.");

    /// <summary>The header as it is stored beside a stream's arrays.</summary>
    public string ToJson() => JsonSerializer.Serialize(this, Json.Options);

    /// <summary>This header, with a fact known to hold or not.</summary>
    public StreamHeader WithFact(string fact, bool holds = true) =>
        this with
        {
            Facts = new Dictionary<string, bool>(Facts) { [fact] = holds },
        };

    /// <summary>This header with a part, in place of any of the same type. A part is an immutable record that JSON can hold.</summary>
    public StreamHeader WithPart<T>(T part)
        where T : class => this with { Parts = new Dictionary<string, object>(Parts) { [Part<T>.Name] = part } };

    /// <summary>The part of this type, or null.</summary>
    public T? FindPart<T>()
        where T : class => Parts.GetValueOrDefault(Part<T>.Name) is not { } part ? null : part as T ?? Json.Read<T>(part);

    private static class Part<T>
    {
        public static readonly string Name = typeof(T).GetCustomAttribute<HeaderPartAttribute>()?.Name ?? typeof(T).FullName!;
    }

    // A class of its own, so that a run that stores no header never loads the serializer.
    private static class Json
    {
        public static readonly JsonSerializerOptions Options = new(JsonSerializerDefaults.Web)
        {
            NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
            IgnoreReadOnlyProperties = true,
            RespectNullableAnnotations = true,
            RespectRequiredConstructorParameters = true,
        };

        public static T? Read<T>(object part) =>
            (part is JsonElement stored ? stored : JsonSerializer.SerializeToElement(part, Options)).Deserialize<T>(Options);
    }
}
