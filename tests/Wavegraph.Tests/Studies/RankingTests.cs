using System.Xml.Linq;
using Newtonsoft.Json.Linq;
using Wavegraph.Studies.Results;

namespace Wavegraph.Tests.Studies;

public sealed class RankingTests : IDisposable
{
    private readonly Study study = new();

    public void Dispose() => study.Dispose();

    // Student's sleep data. The expected values are those of SciPy 1.18's ttest_rel.
    [Fact]
    public void A_paired_difference_has_the_interval_and_the_chance_that_SciPy_gives()
    {
        double[] differences = [1.2, 2.4, 1.3, 1.3, 0, 1, 1.8, 0.8, 4.6, 1.4];

        var estimate = Estimate.Of(differences);

        Assert.Equal(0.7001142, estimate.Low, 1e-7);
        Assert.Equal(2.4598858, estimate.High, 1e-7);
        Assert.Equal(0.00283289, Estimate.ChanceOfZero(differences), 1e-8);
        Assert.Equal([0.06, 0.03, 0.06], Estimate.Corrected([0.04, 0.01, 0.03]));
        Assert.Equal(1, Estimate.ChanceOfZero([0, 0, 0]));
    }

    [Fact]
    public void Each_figure_ranks_its_own_way_round_and_warnings_stand_at_the_top_and_beside_their_variant()
    {
        const string Sweep = """
            { "graphs": ["points.json", { "name": "blind", "graph": "points.json", "parameters": { "clusters.minPoints": 1000 } },
                { "name": "skips", "graph": "points.json", "parameters": { "results.skip": 100 } }], "inputs": "scenes/*", "rankBy": "coverage" }
            """;
        string[] Order(string sweep)
        {
            study.Define(sweep);
            return JObject.Parse(study.Sweep("out", "--json").Succeeded().Output)["ranking"]!["graph"]!.ToObject<string[]>()!;
        }

        Assert.Equal(["blind", "points", "skips"], Order(Sweep.Replace("\"coverage\"", "\"coverage\", \"best\": \"lowest\"")));
        Assert.Equal(["points", "blind", "skips"], Order(Sweep.Replace("coverage", "gospa")));
        Assert.Equal(["points", "blind", "skips"], Order(Sweep));
        Assert.Matches(
            "(?s)Warnings.*In 3 of 9 runs.*nothing to score.*data is simulated.*skips<small class=\"caution\">3 unscored, 3 warned: The truth lasts",
            Page()
        );

        study.Define(Sweep.Replace("\"coverage\"", "[\"coverage\", \"p50\"]"));
        Assert.Contains("'p50' is better lower and 'coverage' higher", study.Sweep().Succeeded().Error);
        Assert.All(["<h2>Ranking", "class=\"place\""], ranking => Assert.DoesNotContain(ranking, Page()));
    }

    [Fact]
    public void Variants_that_ran_on_their_own_examples_are_said_to_and_not_compared()
    {
        study.Scratch.Write("other.json", File.ReadAllText(study["points.json"]).Replace("scenes/radar-points.json", "scenes/walk 1.json"));
        study.Define("""{ "graphs": ["points.json", "other.json"], "seeds": 2 }""");

        var outcome = study.Sweep().Succeeded();

        Assert.Contains("did not all read the same input", outcome.Error);
        Assert.All(["points (on radar-points.json)", "other (on walk 1.json)", "One input cannot tell"], words =>
            Assert.Contains(words, outcome.Output)
        );
    }

    [Fact]
    public void The_tables_keep_names_as_text_and_the_figures_are_a_column_wide()
    {
        study.Define(
            """
            { "graphs": [{ "graph": "points.json", "name": "[a]_b & 50% | $\\x #1" }, "points.json"], "inputs": "scenes/*", "rankBy": "p50",
              "parameters": { "clusters.radius": [0.3, 0.31] } }
            """
        );

        study.Sweep().Succeeded();

        Assert.Contains(@"| \[a\]\_b \& 50% \| \$\\x \#1 clusters.radius=0.3 |", File.ReadAllText(study["out/results.md"]));
        var latex = File.ReadAllText(study["out/results.tex"]);
        Assert.Contains(@"{}[a]\_b \& 50\% \textbar{} \$\textbackslash{}x \#1 clusters.radius", latex);
        Assert.Matches(@"\\textbf\{0\.0\d+ \$\\pm\$ 0\.0\d+\}", latex);
        Assert.Contains("It cannot be told apart from", Page());
        var figure = XDocument.Load(study["out/figures/against-clusters-radius.svg"]).Root!;
        Assert.Equal(("88mm", "Against clusters.radius"), (figure.Attribute("width")!.Value, figure.Elements().First().Value));
        Assert.StartsWith("0 0 333 ", figure.Attribute("viewBox")!.Value);
    }

    private string Page() => File.ReadAllText(study["out/report.html"]);
}
