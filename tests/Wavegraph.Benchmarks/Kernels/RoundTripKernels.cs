using System.Numerics;
using BenchmarkDotNet.Attributes;
using Wavegraph.RoundTrip.Cancellation;
using Wavegraph.RoundTrip.Devices;

namespace Wavegraph.Benchmarks.Kernels;

/// <summary>The centre subcarrier of one cycle of four exchanges, and the decoding of one report.</summary>
public class RoundTripKernels
{
    private static readonly Measurement Blank = new(0, 0, 0, new byte[64 * Measurement.BytesPerBin]);

    private readonly CentreEstimator estimator = new([.. Enumerable.Range(23, 10)], 8, 56);
    private readonly CsiFrame frame = CsiFrame.Create(8, 56, (link, subcarrier) =>
        Complex.FromPolarCoordinates(1, link + 0.3 * subcarrier)
    );
    private readonly byte[] datagram = WireFormat.Encode(new(new(1), 120, new Response(Protocol.Ring, new(2), new(1), 0, Blank), Blank));
    private readonly float[] real = new float[8],
        imaginary = new float[8];

    [Benchmark]
    public void Centre() => estimator.Estimate(frame, real, imaginary);

    [Benchmark]
    public object? Decode() => WireFormat.Decode(datagram);
}
