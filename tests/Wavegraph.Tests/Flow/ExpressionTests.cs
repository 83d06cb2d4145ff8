using System.Text;
using Wavegraph.Flow.Converting;
using Wavegraph.Flow.Expressions;

namespace Wavegraph.Tests.Flow;

public sealed class ExpressionTests
{
    private static readonly Detections Scan = new([new(3, 4, Doppler: -0.5), new(1, 2) { Velocity = (1, 0), Sensor = 1 }]);

    [Theory]
    [InlineData("1 + 2 * 3 - 4 / 8", 6.5)]
    [InlineData("7 / 2 + 7 % 2", 4.5)]
    [InlineData("-x ** 2", -9)]
    [InlineData("2 ** 3 ** 2", 512)]
    [InlineData("1e-3 + .5 - x - 1", -3.499)]
    [InlineData("HYPOT(X, y) + t * count", 25)]
    [InlineData("if(x > 2 and not (y < 4), sqrt(y), 0)", 2)]
    [InlineData("x < 0 or y == 4 ? atan2(y, 0) / pi : 9", 0.5)]
    [InlineData("(z > 0) + (z <= 0) + (z != 0) + isnan(z)", 1)]
    public void An_expression_means_what_it_does_in_mathematics(string expression, double value) =>
        Assert.Equal(value, new Formula(Streams.Of<Detections>().Columns).Compile(expression)(new(((ITabular)Scan).Row(0), 10, 2)), 1e-12);

    [Theory]
    [InlineData("abs(dopler) > 1", "Did you mean 'doppler'?")]
    [InlineData("sqr(x)", "Did you mean 'sqrt'?")]
    [InlineData("x > ", "is no expression")]
    [InlineData("", "is no expression")]
    [InlineData("x ^ 2", "** for a power")]
    [InlineData("1 < x < 2", "cannot be chained")]
    [InlineData("abs(0,5)", "Decimals have a point")]
    [InlineData("x == 'text'", "Leave out the rest")]
    [InlineData("x.GetType()", "is no expression")]
    public void A_mistake_is_named(string condition, string words) =>
        Assert.Contains(words, Assert.Throws<InputException>(() => new Where { Condition = condition }.Apply(Scan)).Message);

    [Fact]
    public void Where_keeps_rows_whole_of_any_type()
    {
        var track = new Track(7, 1, 2, 3, 4)
        {
            Z = 1,
            IsMoving = true,
            Covariance = new(1, 0.5, 2),
        };

        Assert.Equal(
            [Scan.Items[1]],
            new Where { Condition = "sensor == 1" }
                .Apply(Scan)
                .Items
        );
        Assert.Equal(
            [track],
            new Where { Condition = "moving" }
                .Apply(new Tracks([new(1, 0, 0), track]))
                .Items
        );
        Assert.Equal(
            [new Echo(2, 0)],
            new Where { Condition = "excessPath > 1" }
                .Apply(new Echoes([new(1, 0), new(2, 0)]))
                .Items
        );
        Assert.Equal(
            ["b"],
            new Where { Condition = "value > 1" }
                .Apply(new Metrics("m", new Dictionary<string, double> { ["a"] = 1, ["b"] = 2 }))
                .Values.Keys
        );
    }

    [Fact]
    public void Formulas_see_the_row_as_it_came() =>
        Assert.Equal(
            new Detection(4, 3, Doppler: -0.5) { Covariance = new(0.25, 0, 0.25) },
            new Calculate { Formulas = "x = y; Y = x; xx = doppler ** 2; yy = xx > 0 ? 9 : 0.25; z = 1 / 0" }
                .Apply(Scan)
                .Items[0]
        );

    [Theory]
    [InlineData("1", Summary.Sum, 2)]
    [InlineData("x", Summary.Mean, 2)]
    [InlineData("doppler", Summary.Max, -0.5)]
    public void A_summary_leaves_out_what_is_unknown(string expression, Summary summary, double figure)
    {
        var node = new Summarise { Expression = expression, Summary = summary };

        var sent = new NodeTest(node).Feed(node.In, Streams.Of<Detections>(), Streams.At((0, Scan))).Run().Sent(node.Out);

        Assert.Equal([figure], sent[0].Value.Values.Values);
    }

    [Fact]
    public void A_table_keeps_text_as_text()
    {
        var node = new TableWriter { File = "m.csv" };
        var metrics = new Metrics("m", new Dictionary<string, double> { ["=1+\"1\",2"] = -1.5 });

        var file = new NodeTest(node).Feed(node.In, Streams.Of<Metrics>(), Streams.At((0.25, metrics))).Run().Files["m.csv"];

        Assert.Equal("t,name,value\n0.25,\"'=1+\"\"1\"\",2\",-1.5\n", Encoding.UTF8.GetString(file));
    }
}
