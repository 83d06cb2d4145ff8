using System.Collections;
using System.ComponentModel.DataAnnotations;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.Json;

namespace Wavegraph.Formats;

/// <summary>
/// Reads a hand-written JSON file into records, with comments, trailing commas and any letter case. It checks
/// <c>required</c>, <see cref="RangeAttribute"/> and <see cref="LengthAttribute"/>, and words each mistake for the file's author.
/// </summary>
/// <param name="path">The file's name in messages.</param>
/// <param name="onUnknownKey">Hears of each key that means nothing.</param>
public sealed class JsonFile(string path, Action<string> onUnknownKey)
{
    private const int MostBytes = 64 << 20;

    /// <summary>The installed classes for the element type of a property with <see cref="SectionsAttribute"/>, in their order.</summary>
    public Func<Type, IEnumerable<Type>> Sections { get; init; } = _ => [];

    /// <summary>Reads the file, and closes it.</summary>
    public T Read<T>(Stream file)
    {
        if (file.Length > MostBytes)
            throw new InputException(
                $"{path} is larger than {MostBytes >> 20} MB, so it cannot be the JSON file that was meant. Check the path."
            );
        using var reader = new StreamReader(file);
        var text = reader.ReadToEnd();
        try
        {
            using var document = JsonDocument.Parse(text, new() { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true });
            return (T)Bind(document.RootElement, typeof(T), "", null);
        }
        catch (JsonException error)
        {
            throw new InputException(
                string.IsNullOrWhiteSpace(text)
                    ? $"{path} is empty. Write its content as docs/formats.md describes."
                    : $"{path}:{error.LineNumber + 1}: this is not JSON ({error.Message.Split(". ")[0].TrimEnd('.')}). Check the commas, quotes and brackets there.",
                error
            );
        }
    }

    private static string KeyOf(string name) => JsonNamingPolicy.CamelCase.ConvertName(name);

    private object Bind(JsonElement json, Type type, string at, PropertyInfo? property)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        if (type == typeof(double) || type == typeof(int))
            return Convert.ChangeType(Number(json, type == typeof(int), at, property?.GetCustomAttribute<RangeAttribute>()), type);
        if (type == typeof(bool))
            return json.ValueKind is JsonValueKind.True or JsonValueKind.False ? json.GetBoolean() : throw Wrong(json, at, "true or false");
        if (type == typeof(string))
            return json.ValueKind == JsonValueKind.String ? json.GetString()! : throw Wrong(json, at, "text in quotes");
        if (type.IsEnum)
        {
            var name = Array.Find(Enum.GetNames(type), choice => choice.Equals(json.ToString().Trim(), StringComparison.OrdinalIgnoreCase));
            return name is not null
                ? Enum.Parse(type, name)
                : throw Wrong(json, at, "one of " + string.Join(", ", Enum.GetNames(type).Select(KeyOf)));
        }

        if (type == typeof(Dictionary<string, bool>) && json.ValueKind == JsonValueKind.Object)
            return json.EnumerateObject()
                .DistinctBy(it => it.Name)
                .ToDictionary(it => it.Name, it => (bool)Bind(it.Value, typeof(bool), $"{at}.{it.Name}", null));

        return type.IsArray
            ? List(json, type.GetElementType()!, at, property?.GetCustomAttribute<LengthAttribute>())
            : Record(json, type, at);
    }

    private double Number(JsonElement json, bool isWhole, string at, RangeAttribute? range)
    {
        var (min, max) = range is null
            ? (double.MinValue, double.MaxValue)
            : (Convert.ToDouble(range.Minimum), Convert.ToDouble(range.Maximum));
        var isNumber = double.TryParse(
            json.ToString(),
            System.Globalization.NumberStyles.Float,
            System.Globalization.CultureInfo.InvariantCulture,
            out var value
        );
        if (!isNumber || !(value >= min && value <= max) || (isWhole && value != (int)value))
            throw Wrong(json, at, (isWhole ? "a whole number" : "a number") + (range is null ? "" : $" from {min:G6} to {max:G6}"));
        return value;
    }

    private Array List(JsonElement json, Type element, string at, LengthAttribute? length)
    {
        var count = json.ValueKind == JsonValueKind.Array ? json.GetArrayLength() : -1;
        if (count < (length?.MinimumLength ?? 0) || count > length?.MaximumLength)
        {
            throw Wrong(
                json,
                at,
                length is null ? "a list in [ ]"
                    : length.MinimumLength == length.MaximumLength ? $"a list of {length.MinimumLength}"
                    : $"a list of {length.MinimumLength} to {length.MaximumLength}"
            );
        }

        var items = Array.CreateInstance(element, count);
        var index = 0;
        foreach (var item in json.EnumerateArray())
            ((IList)items)[index] = Bind(item, element, $"{at}[{index++}]", null);
        return items;
    }

    private object Record(JsonElement json, Type type, string at)
    {
        if (json.ValueKind != JsonValueKind.Object)
            throw Wrong(json, at, "names and values in { }");
        var record = Activator.CreateInstance(type)!;
        var properties = type.GetProperties().Where(property => property.CanWrite).ToList();
        var open = properties.Find(property => property.IsDefined(typeof(SectionsAttribute)));
        properties.Remove(open!);
        var kinds = open is null ? [] : Sections(open.PropertyType.GetElementType()!);
        var (given, sections) = (new HashSet<PropertyInfo>(), new SortedList<int, object>());
        var prefix = at.Length > 0 ? at + "." : "";
        foreach (var entry in json.EnumerateObject().Where(entry => entry.Name != "$schema" && entry.Value.ValueKind != JsonValueKind.Null))
        {
            bool Names(string key) => key.Equals(entry.Name.Trim(), StringComparison.OrdinalIgnoreCase);
            var (key, isNew) = (prefix + entry.Name, true);
            if (properties.Find(property => Names(property.Name)) is { } known)
            {
                isNew = given.Add(known);
                known.SetValue(record, Bind(entry.Value, known.PropertyType, key, known));
            }
            else if (kinds.Index().FirstOrDefault(kind => Names(SectionAttribute.Of(kind.Item).Key)) is (var order, { } section))
            {
                isNew = sections.TryAdd(order, Record(entry.Value, section, key));
            }
            else
            {
                string[] keys =
                [
                    .. properties.Select(property => KeyOf(property.Name)),
                    .. kinds.Select(kind => SectionAttribute.Of(kind).Key),
                ];
                var others = $"The keys there are {string.Join(", ", keys)}.{(open is null ? "" : " A plugin can add more.")}";
                onUnknownKey($"{path}: \"{key}\" means nothing. {Words.Suggest(entry.Name, keys, others)}");
            }

            if (!isNew)
                throw new InputException($"{path}: \"{key}\" is given twice. Keep one.");
        }

        if (open is not null)
        {
            var all = Array.CreateInstanceFromArrayType(open.PropertyType, sections.Count);
            Array.Copy(sections.Values.ToArray(), all, sections.Count);
            open.SetValue(record, all);
        }

        return properties.Find(property => property.IsDefined(typeof(RequiredMemberAttribute)) && !given.Contains(property)) is { } missing
            ? throw new InputException($"{path}: \"{prefix}{KeyOf(missing.Name)}\" is missing. Add it as docs/formats.md describes.")
            : record;
    }

    private InputException Wrong(JsonElement json, string at, string expected)
    {
        var found = string.Join(' ', json.GetRawText().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
        return new(
            $"{path}: {(at.Length > 0 ? $"\"{at}\"" : "the content")} is {(found.Length > 40 ? found[..40] + "..." : found)}. Give {expected}."
        );
    }
}
