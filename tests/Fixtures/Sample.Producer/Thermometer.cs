using Wavegraph;

namespace Sample.Producer;

/// <summary>A reading in degrees Celsius.</summary>
[PortType("sample.temperature")]
public sealed record Temperature(double Celsius) : IStorable<Temperature>, IViewable
{
    public static Temperature FromArrays(IReadOnlyDictionary<string, NdArray> arrays) => new(arrays["celsius"].As<double>()[0]);

    public IReadOnlyDictionary<string, NdArray> ToArrays() => new Dictionary<string, NdArray> { ["celsius"] = NdArray.Of([Celsius]) };

    public View Show(StreamHeader header) => new ValuesView("temperature (°C)", new Dictionary<string, double> { ["reading"] = Celsius });
}

/// <summary>Reads 0, 1, 2 and so on, once a second.</summary>
[Node("sample.thermometer")]
public sealed class Thermometer : Source<Temperature>
{
    /// <summary>How many readings it takes.</summary>
    [Parameter(Min = 1)]
    public int Count { get; init; } = 5;

    /// <summary>Whether it says on standard error that it has begun.</summary>
    [Parameter]
    public bool Announce { get; init; }

    protected override Feed<Temperature> Read() => new(StreamHeader.Empty, Enumerable.Range(0, Count).Select(Measure));

    private Timed<Temperature> Measure(int second)
    {
        if (Announce && second == 10)
            Context.Warn("begun");
        return new(second, new(second));
    }
}
