using Wavegraph.Runtime.Declarations;
using Wavegraph.Runtime.Plugins;

namespace Wavegraph.Runtime.Planning;

/// <summary>What to do about a wire that does not fit its input.</summary>
internal static class Misfits
{
    private const int MostAlternatives = 5;

    /// <summary>The types of the nodes that turn one port type into another.</summary>
    public static List<string> Converters(Catalog? catalog, string gives, string takes) =>
        Types(catalog, node =>
            node is { Converts: true, Inputs: [var input, ..], Outputs: [var output, ..] } && (input.Type, output.Type) == (gives, takes)
        );

    public static string Remedy(Catalog? catalog, string gives, NodeDescription reader, PortDescription port)
    {
        var converters = Converters(catalog, gives, port.Type);
        var category = reader.Type.Split('.')[0] + ".";
        var alternatives = Types(catalog, node =>
            node.Type.StartsWith(category, StringComparison.Ordinal) && node.Input(port.Name)?.Type == gives
        );
        return (
                converters.Count > 0 ? $"Put {string.Join(" or ", converters)} between them." : $"Wire it to a port that gives {port.Type}."
            )
            + (
                alternatives.Count > 0
                    ? $" Or use a node that takes {gives}: {string.Join(", ", alternatives.Take(MostAlternatives))}."
                    : ""
            );
    }

    public static string HowToJoin(Catalog? catalog) =>
        Types(catalog, node => node is { KeepsType: true, Inputs: [{ IsMany: true }, ..] }) is [_, ..] joins
            ? $"Join them first, with {string.Join(" or ", joins)}."
            : "Keep one of them.";

    private static List<string> Types(Catalog? catalog, Func<NodeDescription, bool> fits) =>
        [.. (catalog?.Kinds ?? []).Select(kind => kind.Description).Where(fits).Select(node => node.Type)];
}
