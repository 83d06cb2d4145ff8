using Wavegraph.Formats;

namespace Wavegraph.Scenes;

/// <summary>A scene as it was read.</summary>
/// <param name="Scene">Its content.</param>
/// <param name="Site">Its site, or the one that stands in for it.</param>
/// <param name="Path">The scene's file.</param>
/// <param name="SitePath">The file that holds the site.</param>
public sealed record SceneFile(Scene Scene, SiteFile Site, string Path, string SitePath)
{
    /// <summary>Reads a scene, with the keys that the installed faults and players add.</summary>
    public static SceneFile Load(string path, string? sitePath, NodeContext context)
    {
        var json = new JsonFile(path, mistake => throw new InputException(mistake)) { Sections = contract => Installed(contract, context) };
        var scene = json.Read<Scene>(context.OpenFile(path));
        sitePath ??= scene.SiteFile is null ? null : System.IO.Path.Combine(System.IO.Path.GetDirectoryName(path) ?? "", scene.SiteFile);
        var site = (sitePath is null ? scene.Site : SiteFile.Load(sitePath, context))
            ?? throw new InputException($"{path} has no site. Add \"site\" or \"siteFile\", or give --site.");
        return new(scene, site, path, sitePath ?? path);
    }

    /// <summary>The JSON Schema of a scene, with those keys.</summary>
    public static string Schema(NodeContext context) => JsonFileSchema.Of(typeof(Scene), contract => Installed(contract, context));

    private static IEnumerable<Type> Installed(Type contract, NodeContext context) =>
        contract == typeof(Fault)
            ? context.Extensions<Fault>().Select(fault => fault.GetType())
            : context.Extensions<ScenePlayer>().Select(player => player.GetType());
}
