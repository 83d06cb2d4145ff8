using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using Wavegraph.Estimation;
using Wavegraph.Localization.AngleDelay;
using Wavegraph.Numerics;
using Wavegraph.Tracking.Doppler;

namespace Wavegraph.Benchmarks.Runs;

/// <summary>Each graph's hot kernels at their real sizes, as a share of what one core can do in this same process.</summary>
public sealed class KernelLimits : IWholeRun
{
    private const int Rounds = 10_000,
        Chains = 10,
        Particles = 5000;

    public IEnumerable<Figure> Measure()
    {
        var lanes = Simd.IsWide ? Sixteen.Count : Eight.Count;
        var multiplyAdds = Rate((double)Rounds * Chains * lanes, () => _ = Simd.IsWide ? Spin<Sixteen>(0.5f) : Spin<Eight>(0.5f));
        var (cache, memory) = (CopyRate(100 << 10), CopyRate(256 << 20));
        yield return new($"one core, {lanes} lanes", multiplyAdds / 1e9, "billion multiply-adds a second");
        yield return new("copying 100 kB", cache / 1e9, "GB a second, read and written");
        yield return new("copying 256 MB", memory / 1e9, "GB a second, read and written");
        foreach (var (name, count, kernel) in Arithmetic())
            yield return new(name, 100 * Rate(count, kernel) / multiplyAdds, "% of the multiply-adds");
        foreach (var (name, arrays, kernel) in ParticleSteps())
            yield return new(name, 100 * Rate(4.0 * arrays * Particles, kernel) / cache, "% of the cache's bandwidth");

        CsiFrame[] frames = [.. Enumerable.Range(0, 4000).Select(index => CsiFrame.Create(64, 100, (_, _) => index))];
        var snapshot = new Snapshot(64);
        var share = Rate(8.0 * 6400 * frames.Length, () => Array.ForEach(frames, snapshot.Take)) / memory;
        yield return new("tag-tracking: the mean over the band", 100 * share, "% of the memory's bandwidth");
    }

    // A complex product is four multiply-adds.
    private static IEnumerable<(string, double, Action)> Arithmetic()
    {
        static ComplexMatrix Filled(int rows, int columns) =>
            ComplexMatrix.Create(rows, columns, (row, column) => new(Math.Cos(row), Math.Sin(column)));
        var (frame, waves, profile) = (
            Filled(12, 449),
            RealMatrix.Create(449, 16, (row, column) => Math.Cos(row + column)),
            Filled(12, 16)
        );
        yield return ("direct-positioning: range profiles", 2.0 * 12 * 449 * 16, () => profile.SetProduct(frame, waves));

        var (snapshots, gram) = (Filled(20, 608), new Complex[20 * 20]);
        yield return ("mmwave: the Gram matrix", 4.0 * 608 * 20 * 21 / 2, () => snapshots.Gram(gram));

        var byDelay = new DelaySteering(64, 76, 128, 0, 1 / 512.0);
        byDelay.Load(Filled(8, 608));
        yield return Simd.IsWide
            ? ("mmwave: steering to delays", 2.0 * 608 * 8 * Sixteen.Count, () => byDelay.Steer<Sixteen>(0))
            : ("mmwave: steering to delays", 2.0 * 608 * 8 * Eight.Count, () => byDelay.Steer<Eight>(0));

        Point3[] ring = [.. Enumerable.Range(0, 64).Select(i => new Point3(2 + 3 * Math.Cos(i), 2 + 3 * Math.Sin(i), 1.2))];
        var table = SteeringTable.Of(Sites.With(ring) with { CarrierHz = 2.61e9, Area = new(0, 4, 0, 4.5) }, 0.03);
        var (snapshot, power) = (Filled(1, 64), new float[table.Length]);
        yield return ("massive-mimo: the whole grid", 4.0 * 64 * table.Length, () =>
            table.Power(snapshot.RealOf(0), snapshot.ImaginaryOf(0), power)
        );
    }

    // Each with the number of particle arrays that it must read or write.
    private static IEnumerable<(string, int, Action)> ParticleSteps()
    {
        var cloud = new ParticleCloud(Particles, PlanarState.Dimensions, seed: 1);
        var (likelihood, power) = (
            new DopplerLikelihood(Sites.WithLinks(3), new(-200, 400.0 / 256, 256), [0, 1, 2], 1e-6),
            new float[3 * 256]
        );
        cloud.Random.FillUniform(power, 0, 2f / 256);
        likelihood.Observe(new(power, [3, 256]));
        yield return ("particles: noise", 2, () => cloud.Diffuse(PlanarState.Vx, 0.01));
        yield return ("particles: Doppler likelihood", 5, () => likelihood.AddTo(cloud.States(), cloud.LogLikelihoods));
        yield return ("particles: weights", 3, () => cloud.Weigh());
        yield return ("particles: resampling", 13, cloud.Resample);
    }

    private static double CopyRate(int bytes)
    {
        var (from, to) = (new byte[bytes], new byte[bytes]);
        Array.Fill(from, (byte)1);
        return Rate(2.0 * bytes, () => from.CopyTo(to, 0));
    }

    // The best of a second's calls, after one that compiles the code and touches the memory.
    private static double Rate(double work, Action kernel)
    {
        kernel();
        var (best, clock) = (double.PositiveInfinity, Stopwatch.StartNew());
        while (clock.Elapsed.TotalSeconds < 1)
        {
            var began = Stopwatch.GetTimestamp();
            kernel();
            best = Math.Min(best, (double)(Stopwatch.GetTimestamp() - began) / Stopwatch.Frequency);
        }

        return work / best;
    }

    // Ten sums that do not wait for each other keep every multiplier busy.
    [MethodImpl(Simd.Hot | MethodImplOptions.NoInlining)]
    private static float Spin<T>(T x)
        where T : unmanaged, ILanes<T>
    {
        T a = 1,
            b = 2,
            c = 3,
            d = 4,
            e = 5,
            f = 6,
            g = 7,
            h = 8,
            i = 9,
            j = 10;
        for (var round = 0; round < Rounds; round++)
        {
            (a, b, c, d, e) = (T.Fma(a, x, x), T.Fma(b, x, x), T.Fma(c, x, x), T.Fma(d, x, x), T.Fma(e, x, x));
            (f, g, h, i, j) = (T.Fma(f, x, x), T.Fma(g, x, x), T.Fma(h, x, x), T.Fma(i, x, x), T.Fma(j, x, x));
        }

        return T.Sum(a + b + c + d + e + f + g + h + i + j);
    }
}
