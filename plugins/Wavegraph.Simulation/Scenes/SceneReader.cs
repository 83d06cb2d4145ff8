using System.Text.RegularExpressions;
using Wavegraph.Algorithms.Formats;
using Wavegraph.Simulation.Ring;

namespace Wavegraph.Simulation.Scenes;

/// <summary>Reads a scene file and plays it as a recording with its truth.</summary>
[Extension(typeof(IReader), Order = 900)]
public sealed partial class SceneReader : IReader
{
    public string Reads => "scenes to simulate (JSON with \"seconds\" and \"walkers\")";

    public OpenedInput? TryOpen(ReadRequest request)
    {
        using var head = new StreamReader(new MemoryStream(request.Head.ToArray()));
        if (!SceneKeys().IsMatch(head.ReadToEnd()))
            return null;
        var (scene, site, sitePath) = Load(request.Path, request.SitePath, request.Context);
        return scene.Ring is null
            ? new SimulatedRecording(new(scene, site, request.Path, sitePath), request.Context)
            : new RingRecording(new(scene, site, request.Path, sitePath), request.Context);
    }

    /// <summary>A scene, its site or the one that stands in for it, and the file that holds that site.</summary>
    internal static (Scene Scene, SiteFile Site, string SitePath) Load(string path, string? sitePath, NodeContext context)
    {
        var scene = new JsonFile(path, mistake => throw new InputException(mistake)).Read<Scene>(context.OpenFile(path));
        sitePath ??= scene.SiteFile is null ? null : Path.Combine(Path.GetDirectoryName(path) ?? "", scene.SiteFile);
        var site = (sitePath is null ? scene.Site : SiteFile.Load(sitePath, context))
            ?? throw new InputException($"{path} has no site. Add \"site\" or \"siteFile\", or give --site.");
        return (scene, site, sitePath ?? path);
    }

    // A JSON object, perhaps after comments, with a key that only a scene has at any depth.
    [GeneratedRegex("""\A\s*[{/][\s\S]*"(seconds|walkers)"\s*:""", RegexOptions.IgnoreCase)]
    private static partial Regex SceneKeys();
}
