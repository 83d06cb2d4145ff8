using BenchmarkDotNet.Attributes;
using Wavegraph.Estimation;
using Wavegraph.Tracking.Doppler;

namespace Wavegraph.Benchmarks.Kernels;

/// <summary>The steps of one Doppler update, each in nanoseconds a particle.</summary>
public class ParticleEngine
{
    private const int Particles = 5000,
        Bins = 256;

    private readonly ParticleCloud cloud = new(Particles, PlanarState.Dimensions, seed: 1);
    private readonly DopplerLikelihood likelihood = new(Sites.WithLinks(3), new(-200, 400.0 / Bins, Bins), [0, 1, 2], 1e-6);

    [GlobalSetup]
    public void Prepare()
    {
        var power = new float[3 * Bins];
        cloud.Random.FillUniform(power, 0, 2f / Bins);
        likelihood.Observe(new(power, [3, Bins]));
        Noise();
        Likelihood();
        Weigh();
    }

    [Benchmark(OperationsPerInvoke = Particles)]
    public void Noise()
    {
        for (var dimension = 0; dimension < PlanarState.Dimensions; dimension++)
            cloud.Diffuse(dimension, 1);
    }

    [Benchmark(OperationsPerInvoke = Particles)]
    public void Likelihood() => likelihood.AddTo(cloud.States(), cloud.LogLikelihoods);

    [Benchmark(OperationsPerInvoke = Particles)]
    public double Weigh() => cloud.Weigh();

    [Benchmark(OperationsPerInvoke = Particles)]
    public Track Estimate() => cloud.Weighed().Estimate(1);

    [Benchmark(OperationsPerInvoke = Particles)]
    public void Resample() => cloud.Resample();
}
