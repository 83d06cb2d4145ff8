using System.Text;
using Wavegraph.Algorithms.Formats;
using Wavegraph.Simulation.Scenes;

namespace Wavegraph.Simulation.PointClouds;

/// <summary>Reads a scene with a "pointCloud", and plays it as any other scene, with detections besides.</summary>
[Extension(typeof(IReader), Order = 890)]
public sealed class RadarSceneReader : IReader
{
    public string Reads => "scenes with a \"pointCloud\"";

    public OpenedInput? TryOpen(ReadRequest request)
    {
        if (!Encoding.UTF8.GetString(request.Head.Span).Contains("\"pointCloud\"", StringComparison.OrdinalIgnoreCase)
            || new SceneReader().TryOpen(request) is not { } recording)
        {
            return null;
        }

        // The scene has been read once, so it is known to be sound and to have a site.
        var (path, context) = (request.Path, request.Context);
        var scene = new JsonFile(path, context.Warn).Read<Scene>(context.OpenFile(path));
        var sitePath = request.SitePath ?? (scene.SiteFile is null ? null : Path.Combine(Path.GetDirectoryName(path) ?? "", scene.SiteFile));
        var world = new World(scene, sitePath is null ? scene.Site! : SiteFile.Load(sitePath, context), path, sitePath ?? path);
        return scene.PointCloud is { } cloud ? new Opened(recording, new(world, cloud)) : recording;
    }

    private sealed class Opened(OpenedInput recording, RadarScans scans) : OpenedInput
    {
        public override string Format => recording.Format;

        public override Feed<CsiFrame>? Frames() => recording.Frames();

        public override Feed<Detections> Detections() => scans.Feed();

        public override Feed<Tracks>? Truth() => recording.Truth();
    }
}
