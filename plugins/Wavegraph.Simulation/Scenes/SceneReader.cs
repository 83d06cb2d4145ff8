using System.Text.RegularExpressions;
using Wavegraph.Algorithms.Formats;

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
        var (path, context) = (request.Path, request.Context);
        var scene = new JsonFile(path, mistake => throw new InputException(mistake)).Read<Scene>(context.OpenFile(path));
        var sitePath = request.SitePath ?? (scene.SiteFile is null ? null : Path.Combine(Path.GetDirectoryName(path) ?? "", scene.SiteFile));
        var site = (sitePath is null ? scene.Site : SiteFile.Load(sitePath, context))
            ?? throw new InputException($"{path} has no site. Add \"site\" or \"siteFile\", or give --site.");
        return new SimulatedRecording(new(scene, site, path, sitePath ?? path), context);
    }

    // A JSON object, perhaps after comments, with a key that only a scene has at any depth.
    [GeneratedRegex("""\A\s*[{/][\s\S]*"(seconds|walkers)"\s*:""", RegexOptions.IgnoreCase)]
    private static partial Regex SceneKeys();
}
