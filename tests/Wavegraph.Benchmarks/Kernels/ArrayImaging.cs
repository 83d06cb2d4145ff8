using System.Numerics;
using BenchmarkDotNet.Attributes;
using Wavegraph.Estimation;
using Wavegraph.Localization.Cancellation;
using Wavegraph.Localization.CompressedSensing;
using Wavegraph.Numerics;

namespace Wavegraph.Benchmarks.Kernels;

/// <summary>The heavy steps for 64 antennas round 4 by 4.5 m: one window of massive-mimo, and one frame of tag-tracking.</summary>
public class ArrayImaging
{
    private const int Antennas = 64,
        Particles = 504;

    private static readonly Point3[] Ring =
    [
        .. Enumerable.Range(0, Antennas).Select(i => new Point3(2 + 3 * Math.Cos(i), 2 + 3 * Math.Sin(i), 1.2)),
    ];
    private static readonly Site Site = Sites.With(Ring) with { CarrierHz = 2.61e9, Area = new(0, 4, 0, 4.5) };

    private readonly Snapshot snapshot = new(Antennas);
    private readonly ToneCanceller canceller = new(frames: 10, subcarriers: 1, dopplerBins: 128);
    private readonly SparseBayes model = new(SteeringTable.Of(Site, 0.03), new(1, 0.1, Price: 1, 1e-3, Steps: 60, Candidates: 512));
    private readonly MatchedFilter filter = new(Site, 0.02);
    private readonly float[] x = new float[Particles],
        y = new float[Particles],
        matches = new float[Particles];
    private CsiFrame[] window = [];

    [GlobalSetup]
    public void Prepare()
    {
        var random = new Random(1);
        window =
        [
            .. Enumerable
                .Range(0, 10)
                .Select(_ => CsiFrame.Create(Antennas, 1, (_, _) => new(random.NextDouble() - 0.5, random.NextDouble() - 0.5))),
        ];
        snapshot.Take(window[0]);
        filter.Observe(window[0]);
        new VectorRandom(1).FillUniform(x, 2, 2.04f);
        new VectorRandom(2).FillUniform(y, 2, 2.04f);
    }

    [Benchmark]
    public Complex Sicar() =>
        Enumerable.Range(0, Antennas).Aggregate(Complex.Zero, (sum, link) => sum + canceller.Sum(window, link, rounds: 8, floor: 0));

    [Benchmark]
    public int Cbcs()
    {
        model.Start(snapshot);
        return model.Solve().Count;
    }

    [Benchmark]
    public Detection SearchTheArea() => filter.Observe(window[0]) ? filter.Search() : default;

    [Benchmark]
    public void MatchTheParticles() => filter.Match(x, y, matches);
}
