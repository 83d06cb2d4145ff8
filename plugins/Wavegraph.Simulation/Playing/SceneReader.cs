using System.Text.RegularExpressions;
using Wavegraph.Scenes;

namespace Wavegraph.Simulation.Playing;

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
        var file = SceneFile.Load(request.Path, request.SitePath, request.Context);
        return file.Scene.Players is [var player, ..]
            ? player.Play(file, request.Context)
            : new SimulatedRecording(new(file.Scene, file.Site, file.Path, file.SitePath), request.Context);
    }

    // A JSON object, perhaps after comments, with a key that only a scene has at any depth.
    [GeneratedRegex("""\A\s*[{/][\s\S]*"(seconds|walkers)"\s*:""", RegexOptions.IgnoreCase)]
    private static partial Regex SceneKeys();
}
