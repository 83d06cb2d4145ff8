using System.Text.Json;
using Wavegraph.Formats;
using Wavegraph.Scenes;

namespace Wavegraph.Simulation.Placing;

/// <summary>Reports the error that a graph can expect at each place of a site, from the geometry, and where the radios would do better.</summary>
/// <remarks>'wavegraph place' and the editor's room run it. It ranks placements, and its metres are only a guide.</remarks>
[Node("simulation.placement")]
public sealed class Placement : Node
{
    private const int MapCells = 40,
        PlanCells = 20;

    // No radio is worth moving for a smaller share of the error.
    private const double LeastGain = 0.02;

    /// <summary>The site.json to judge.</summary>
    [Parameter(IsPath = true)]
    public string? Site { get; init; }

    /// <summary>A scene whose site is judged where none is given.</summary>
    [Parameter(IsPath = true)]
    public string? Scene { get; init; }

    /// <summary>The types of the graph's nodes, which tell what it measures.</summary>
    [Parameter]
    public IReadOnlyList<string> Nodes { get; init; } = [];

    /// <summary>Whether to move the radios to the best places found along the walls, and to report on those.</summary>
    [Parameter]
    public bool Suggest { get; init; }

    protected override void Open()
    {
        var path = Site ?? Scene ?? throw new InputException("The graph has no example whose site could be judged. Give --site site.json.");
        var site = (Site is null ? SceneFile.Load(path, null, Context).Site : SiteFile.Load(path, Context)).ToSite(path);
        var model = Context.Extensions<ErrorModel>().FirstOrDefault(model => Nodes.Any(model.Suits))
            ?? throw new InputException(
                "No model of errors is known for this graph's nodes. There are models for "
                    + $"{string.Join(", ", Context.Extensions<ErrorModel>().Select(other => other.Name))}. Simulate a walk to try it."
            );
        var grid = new FloorCells(site, MapCells);
        double Typical(Site of) => grid.Inside.Average(model.Errors(of));
        Context.Report("model", model.Name);
        if (Suggest)
        {
            Context.Report("typicalBefore", Math.Round(Typical(site), 3), "m");
            if (new PlacementSearch(site, model).Best() is var best && Typical(best) < (1 - LeastGain) * Typical(site))
            {
                site = best;
                ReportPlaces("transmitters", site.Transmitters);
                ReportPlaces("receivers", site.Receivers);
            }
            else
            {
                Context.Report("suggestion", "No better places were found along the walls.");
            }
        }

        Context.Report("typical", Math.Round(Typical(site), 3), "m");
        Context.Report("worst", Math.Round(grid.Inside.Select(model.Errors(site)).Order().ElementAt(grid.Inside.Count * 9 / 10), 3), "m");
        Context.Report("plan", new FloorCells(site, PlanCells).ToCharacters(site, model.Errors(site)));
        Context.Report("map", grid.ToJson(model.Errors(site)));
    }

    private void ReportPlaces(string name, IReadOnlyList<Point3> antennas)
    {
        if (antennas.Count > 0)
            Context.Report(
                name,
                JsonSerializer.Serialize(antennas.Select(at => new[] { Math.Round(at.X, 5) + 0, Math.Round(at.Y, 5) + 0, at.Z }))
            );
    }
}
