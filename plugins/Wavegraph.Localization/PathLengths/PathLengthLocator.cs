using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Wavegraph.Estimation;
using Wavegraph.Numerics;

namespace Wavegraph.Localization.PathLengths;

/// <summary>Finds people from the lengths of their echoes' paths alone, on three or more monostatic or bistatic wideband links.</summary>
/// <remarks>
/// A place scores the geometric mean, over the links, of how much its path's length looks like a body's echo. The best place is taken,
/// its echoes are struck out, and the search goes on. Places near the latest finds are favoured, since two people's echoes also cross
/// where no one is. How far the echoes lie before a body's axis is learnt.
/// </remarks>
[Node("localization.path-lengths", Prompt = true), Needs(Facts.StaticRemoved)]
public sealed class PathLengthLocator : Transform<CsiWindow, Detections>
{
    private const double LeastBand = 250e6,
        MostCells = 40_000;

    // Added to each link's likeness, so that one hidden link does not lose a person. A struck echo is left with this much.
    private const float Floor = 0.12f,
        Struck = 0.1f;

    // In metres of path: how far before and after its peak a body's echo reaches.
    private const double Ahead = 0.4,
        Behind = 0.8;

    // What a place gains from finds at it, in nats, and their reach in metres and memory in seconds.
    private const float Favour = 0.8f;
    private const double Near = 0.3,
        Memory = 0.45;

    // A place is the mean of the cells so many steps about the best, weighted by this power of their scores.
    private const int Around = 3;
    private const double Sharpness = 8;

    private const double WidestBody = 0.2,
        Learning = 0.05;

    private FloorGrid grid = null!;
    private EchoProfile profile = null!;

    // By link and cell: the path by way of the axis, and how much shorter each metre of a body's radius makes it.
    private (float Length, float Facing)[][] paths = [];
    private float[] outside = [],
        favour = [];
    private double last = double.NaN;
    private double radius = WidestBody / 3;

    /// <summary>Each place's score for the first person, from 0 to 1.</summary>
    public Output<Spectrum> Map { get; } = new();

    /// <summary>The most people in one window.</summary>
    [Parameter(Min = 1, Max = 100)]
    public int MaxPeople { get; init; } = 4;

    /// <summary>The least score of a person. Noise gives about 0.3, and a clear echo on every link 0.7 or more.</summary>
    [Parameter(Min = 0, Max = 2)]
    public double MinScore { get; init; } = 0.5;

    protected override StreamHeader Open(StreamHeader input)
    {
        var site = input.GetSite();
        var offsets = site.OffsetsHz.Order().ToList();
        if (site.Transmitters.Count == 0 || site.Links.Count < 3 || offsets.Count < 8 || offsets[^1] - offsets[0] < LeastBand)
            throw new InputException(
                $"Path lengths need three or more links with fixed transmitters, over {LeastBand / 1e6} MHz or more. "
                    + "'wavegraph inspect' names the graphs that suit this input."
            );
        var unambiguous = Site.LightSpeed * (offsets.Count - 1) / (offsets[^1] - offsets[0]);
        profile = new(site.OffsetsHz, Math.Min(DelayDopplerMap.Farthest(site, site.TargetHeight), unambiguous));
        grid = new(site.Area, Math.Max(profile.Step, Math.Sqrt(site.Area.Width * site.Area.Depth / MostCells)));
        Point3[] places = [.. Enumerable.Range(0, grid.Count).Select(cell => new Point3(grid.X(cell), grid.Y(cell), site.TargetHeight))];
        paths = [.. site.Links.Select(link => Array.ConvertAll(places, place => PathOf(site, link, place)))];
        outside = Array.ConvertAll(places, place => site.Area.Contains(place.X, place.Y) ? 0f : -100);
        favour = new float[grid.Count];
        Map.Header = input with { Axes = grid.Axes };
        return input with { Axes = [] };
    }

    protected override void Process(CsiWindow message, Output<Detections> output)
    {
        var heard = Enumerable.Range(0, paths.Length).Select(link => (Link: link, Echoes: profile.Of(message, link)!)).ToList();
        heard.RemoveAll(link => link.Echoes is null);
        var (found, kept) = (new List<Detection>(), Math.Exp(-(double.IsNaN(last) ? 0 : Time - last) / Memory));
        TensorPrimitives.Multiply(favour, (float)kept, favour);

        // Clear of denormal numbers.
        TensorPrimitives.Max(favour, 1e-6f, favour);
        last = Time;
        while (heard.Count > 2 && found.Count < MaxPeople)
        {
            var logs = Scores(heard);
            if (found.Count == 0 && Map.IsWired)
                Map.Send(grid.Map(Array.ConvertAll(logs, MathF.Exp), 1));
            var ranks = new float[logs.Length];
            TensorPrimitives.Add(logs, favour, ranks);
            var best = TensorPrimitives.IndexOfMax<float>(ranks);

            // Someone who was there a moment ago needs less, but not so much less that noise would do.
            if (!(Math.Exp(logs[best] + favour[best] / 3) >= MinScore))
                break;
            if (found.Count == 0)
                LearnRadius(heard, best);
            found.Add(Centre(logs, best));
            heard.ForEach(link => Span(link.Echoes, Bin(link.Link, best), Ahead, Behind).Fill(Struck));
        }

        found.ForEach(place => Remember(place, Favour * (1 - kept)));
        output.Send(new(found));
    }

    private static (float, float) PathOf(Site site, Link link, Point3 place)
    {
        var (from, to) = (site.Transmitters[link.Transmitter!.Value] - place, site.Receivers[link.Receiver] - place);
        var facing = 1 / (from.Length() + 1e-6) * from + 1 / (to.Length() + 1e-6) * to;
        return ((float)(from.Length() + to.Length()), (float)double.Hypot(facing.X, facing.Y));
    }

    [MethodImpl(Simd.Inline)]
    private double Bin(int link, int cell) => Math.Max(paths[link][cell].Length - radius * paths[link][cell].Facing, 0) / profile.Step;

    private Span<float> Span(float[] echoes, double bin, double before, double after) =>
        echoes.AsSpan(
            Math.Clamp((int)(bin - before / profile.Step), 0, echoes.Length)..Math.Min((int)(bin + after / profile.Step) + 1, echoes.Length)
        );

    [MethodImpl(Simd.Hot)]
    private float[] Scores(List<(int Link, float[] Echoes)> heard)
    {
        float[] sums = [.. outside];
        foreach (var (link, echoes) in heard)
        {
            var logs = Array.ConvertAll(echoes, echo => MathF.Log(Floor + echo) / heard.Count);
            var (path, body, perMetre, end) = (paths[link], (float)radius, (float)(1 / profile.Step), logs.Length - 1.001f);
            for (var cell = 0; cell < sums.Length; cell++)
            {
                var bin = float.MinNative(float.MaxNative(path[cell].Length - body * path[cell].Facing, 0) * perMetre, end);
                var below = float.ConvertToIntegerNative<int>(bin);
                sums[cell] += float.Lerp(logs[below], logs[below + 1], bin - below);
            }
        }

        return sums;
    }

    private void Remember(Detection place, double weight)
    {
        foreach (var cell in CellsAbout(place.X, place.Y, (int)(2.5 * Near / grid.Step)))
        {
            var (across, up) = (grid.X(cell) - place.X, grid.Y(cell) - place.Y);
            favour[cell] += (float)(weight * Math.Exp(-(across * across + up * up) / (2 * Near * Near)));
        }
    }

    private IEnumerable<int> CellsAbout(double x, double y, int steps)
    {
        var (row, column) = Math.DivRem(grid.CellAt(x, y), grid.Columns);
        for (var up = Math.Max(row - steps, 0); up <= Math.Min(row + steps, grid.Rows - 1); up++)
        {
            for (var across = Math.Max(column - steps, 0); across <= Math.Min(column + steps, grid.Columns - 1); across++)
                yield return up * grid.Columns + across;
        }
    }

    private Detection Centre(float[] logs, int best)
    {
        var (x, y, total) = (0.0, 0.0, 0.0);
        foreach (var cell in CellsAbout(grid.X(best), grid.Y(best), Around))
        {
            var weight = Math.Exp(Sharpness * (logs[cell] - logs[best]));
            (x, y, total) = (x + weight * grid.X(cell), y + weight * grid.Y(cell), total + weight);
        }

        return new(x / total, y / total, Weight: Math.Exp(logs[best]));
    }

    // Links on opposite sides that all peak early show a wider body. No place can make up for that.
    private void LearnRadius(List<(int Link, float[] Echoes)> heard, int best)
    {
        var early = heard.Average(link =>
        {
            var bin = Bin(link.Link, best);
            var near = Span(link.Echoes, bin, WidestBody, WidestBody);
            return near.IsEmpty ? 0 : bin - Math.Max((int)(bin - WidestBody / profile.Step), 0) - TensorPrimitives.IndexOfMax<float>(near);
        });
        radius = Math.Clamp(radius + Learning * early * profile.Step, 0, WidestBody);
    }
}
