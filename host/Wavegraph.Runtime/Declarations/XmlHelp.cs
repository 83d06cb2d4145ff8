using System.Reflection;
using System.Xml.Linq;

namespace Wavegraph.Runtime.Declarations;

/// <summary>Reads help from the XML documentation beside an assembly, so that authors write each description once.</summary>
internal sealed class XmlHelp
{
    private readonly Dictionary<Assembly, Dictionary<string, XElement>> files = [];

    public string Of(MemberInfo member, string section = "summary")
    {
        var owner = member as Type ?? member.DeclaringType!;
        var name = (owner.IsGenericType ? owner.GetGenericTypeDefinition() : owner).FullName!.Replace('+', '.');
        var id = member is Type ? $"T:{name}" : $"P:{name}.{member.Name}";
        return MembersOf(owner.Assembly).GetValueOrDefault(id)?.Element(section) is { } text
            ? string.Join(' ', Flatten(text).Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries))
            : "";
    }

    private static string Flatten(XNode node) =>
        node switch
        {
            XText text => text.Value,
            XElement { IsEmpty: true, FirstAttribute: { } target } when target.Value.StartsWith("P:", StringComparison.Ordinal) =>
                Members.NameOf(target.Value.Split('.')[^1]),
            XElement { IsEmpty: true, FirstAttribute: { } target } => target.Value.Split('.', ':')[^1],
            XElement element => string.Concat(element.Nodes().Select(Flatten)),
            _ => "",
        };

    private Dictionary<string, XElement> MembersOf(Assembly assembly)
    {
        if (files.TryGetValue(assembly, out var members))
            return members;
        var path = Path.ChangeExtension(assembly.Location, ".xml");
        return files[assembly] = File.Exists(path)
            ? XDocument
                .Load(path, LoadOptions.PreserveWhitespace)
                .Descendants("member")
                .DistinctBy(member => (string?)member.Attribute("name"))
                .ToDictionary(member => (string)member.Attribute("name")!)
            : [];
    }
}
