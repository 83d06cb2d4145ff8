using Wavegraph.Simulation.Scenes;

namespace Wavegraph.Simulation.PointClouds;

/// <summary>Reads a scene with a "pointCloud", and plays it as any other scene, with detections besides.</summary>
[Extension(typeof(IReader), Order = 890)]
public sealed class RadarSceneReader : IReader
{
    public string Reads => "scenes with a \"pointCloud\"";

    public OpenedInput? TryOpen(ReadRequest request)
    {
        using var head = new StreamReader(new MemoryStream(request.Head.ToArray()));
        if (!head.ReadToEnd().Contains("\"pointCloud\"", StringComparison.OrdinalIgnoreCase) || new SceneReader().TryOpen(request) is not { } recording)
            return null;
        var (scene, site, sitePath) = SceneReader.Load(request.Path, request.SitePath, request.Context);
        return scene.PointCloud is { } cloud ? new Opened(recording, new(new(scene, site, request.Path, sitePath), cloud)) : recording;
    }

    private sealed class Opened(OpenedInput recording, RadarScans scans) : OpenedInput
    {
        public override string Format => recording.Format;

        public override Feed<CsiFrame>? Frames() => recording.Frames();

        public override Feed<Detections> Detections() => scans.Feed();

        public override Feed<Tracks>? Truth() => recording.Truth();
    }
}
