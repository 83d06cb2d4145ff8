using BenchmarkDotNet.Attributes;
using Wavegraph.Radios.Intel;

namespace Wavegraph.Benchmarks.Kernels;

/// <summary>Parsing and decoding a log in memory, in nanoseconds a packet of 215 bytes.</summary>
[MemoryDiagnoser]
public class IntelReader
{
    private const int Packets = 20_000;

    private readonly byte[] bytes = IntelLog.Numbered(0, Packets);

    [Benchmark(OperationsPerInvoke = Packets)]
    public int Decode()
    {
        var (log, count) = (new Intel5300Log(new MemoryStream(bytes)), 0);
        while (log.Next() is not null)
            count++;
        return count;
    }
}
