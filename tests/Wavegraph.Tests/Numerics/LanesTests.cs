using System.Runtime.InteropServices;
using Newtonsoft.Json.Linq;
using Wavegraph.Numerics;

namespace Wavegraph.Tests.Numerics;

public class LanesTests
{
    [Theory]
    [InlineData(5)]
    [InlineData(32)]
    [InlineData(256)]
    [InlineData(288)]
    public void A_lookup_reads_the_table_at_either_width(int length)
    {
        var random = new Random(length);
        float[] table = [.. Enumerable.Range(0, length).Select(_ => random.NextSingle())];
        int[] places = [.. Enumerable.Range(0, 1600).Select(_ => random.Next(length))];

        Assert.Equal(places.Select(place => table[place]), Lookup<Eight>(table, places));
        if (Simd.IsWide)
            Assert.Equal(places.Select(place => table[place]), Lookup<Sixteen>(table, places));
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(8, 7)]
    [InlineData(21, 3)]
    [InlineData(21, 20)]
    public void One_value_that_is_not_finite_is_found_anywhere(int length, int place)
    {
        float[] values = [.. Enumerable.Range(0, length).Select(index => index % 2 == 0 ? float.MaxValue : -1f)];
        Assert.True(Simd.AreFinite(values));

        Assert.All([float.NaN, float.NegativeInfinity], bad =>
            Assert.False(Simd.AreFinite([.. values[..place], bad, .. values[(place + 1)..]]))
        );
    }

    // A particle filter's draws part ways after the first rounding that differs, so its score moves as it does with the seed.
    [Theory]
    [InlineData("mmwave", "DOTNET_EnableAVX512", 0.002)]
    [InlineData("mmwave", "DOTNET_EnableHWIntrinsic", 0.002)]
    [InlineData("round-trip", "DOTNET_EnableAVX512", 0.05)]
    [InlineData("round-trip", "DOTNET_EnableHWIntrinsic", 0.05)]
    public void A_graph_scores_the_same_on_a_processor_with_fewer_instructions(string graph, string setting, double metres)
    {
        var hasThem = setting == "DOTNET_EnableAVX512" ? Simd.IsWide : System.Numerics.Vector.IsHardwareAccelerated;
        Assert.SkipUnless(hasThem, $"Needs a processor with the instructions that {setting} turns off.");
        using var scratch = new Scratch();
        double Median(string value)
        {
            Command.Run(Command.Tool, ["run", graph, "--out", scratch[value]], environment: new() { [setting] = value }).Succeeded();
            return (double)JObject.Parse(File.ReadAllText(scratch[$"{value}/metrics.json"]))["p50"]!;
        }

        Assert.Equal(Median("1"), Median("0"), metres);
    }

    // The table is read from its eighth value on.
    private static unsafe float[] Lookup<T>(float[] table, int[] places)
        where T : unmanaged, ILanes<T>
    {
        var found = new T[places.Length / T.Count];
        fixed (float* values = (float[])[.. new float[7], .. table])
        fixed (int* moved = Array.ConvertAll(places, place => place + 7))
        {
            for (var i = 0; i < found.Length; i++)
                found[i] = T.Lookup(values, (uint*)moved + i * T.Count, 7, table.Length);
        }

        return MemoryMarshal.Cast<T, float>(found).ToArray();
    }
}
