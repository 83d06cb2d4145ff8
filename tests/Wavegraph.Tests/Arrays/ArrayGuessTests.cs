using Wavegraph.Arrays.Reading;

namespace Wavegraph.Tests.Arrays;

public sealed class ArrayGuessTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("[frame, link, subcarrier]", 100, 3, 30)]
    [InlineData("[frame, subcarrier, link]", 100, 64, 4)]
    [InlineData("[frame, subcarrier, link]", 128, 64, 4)]
    [InlineData("[frame, subcarrier, link, link]", 500, 30, 3, 3)]
    [InlineData("[link, subcarrier, frame]", 3, 30, 500)]
    [InlineData("[subcarrier, frame]", 56, 1000)]
    [InlineData("[frame, link, subcarrier]", 1000, 64, 100)]
    [InlineData("[frame, link, subcarrier]", 1000, 42, 1)]
    [InlineData("[frame, link, subcarrier] or [frame, subcarrier, link] or [link, subcarrier, frame]", 3, 30, 50)]
    public void Axes_are_told_by_their_lengths_or_asked_for(string orders, params int[] shape) =>
        Assert.Equal(orders, string.Join(" or ", AxisGuess.Of(shape, isOneOfMany: false, default).Select(ArrayLayout.Names)));

    [Theory]
    [InlineData("k")]
    [InlineData("np.fft.ifftshift(k)")]
    public void Interleaved_integers_are_the_usable_subcarriers_of_an_ESP32(string order)
    {
        ArrayTests.Python(
            $"""
            import numpy as np
            k = np.arange(-32, 32); k = {order}
            row = np.stack([np.full(64, 50), k], -1) * ((k != 0) & (abs(k) <= 26))[:, None]
            np.savez('a.npz', csi_data=np.tile(row.ravel(), (10, 1)).astype('i1'), num_subcarriers=64, duration_ms=200.0, label='walk')
            """,
            scratch
        );
        int[] used = [.. Enumerable.Range(-26, 53).Where(number => number != 0)];

        var read = Inputs.Frames(scratch["a.npz"]);

        Assert.Equal(used.Select(number => 312.5e3 * number), read.Header.Axes[^1].Values);
        Assert.Equal(
            used.Select(number => new System.Numerics.Complex(number, 50)),
            used.Select((_, bin) => read.Messages[9].Value[0, bin])
        );
        var site = scratch.Write("site.json", """{ "subcarriers": { "count": 64, "spacingHz": 312500 } }""");
        Assert.Equal(new(-26, 50), Inputs.Frames(scratch["a.npz"], site).Messages[0].Value[0, 6]);
        Assert.Equal((50, 0.18), (read.Header.Rate, read.Messages[9].Time));
        Assert.Equal(
            128,
            Inputs.Read<CsiFrame>("frames", scratch["a.npz"], null, "source.values=magnitudes").Messages[0].Value.Subcarriers
        );
        Assert.Equal(
            new(50, -26),
            Inputs.Read<CsiFrame>("frames", scratch["a.npz"], null, "source.values=realFirst").Messages[0].Value[0, 0]
        );
    }

    [Theory]
    [InlineData("np.save('a.npy', np.stack([a.real, a.imag], -1))", "a.npy")]
    [InlineData("import h5py\nwith h5py.File('a.h5', 'w', userblock_size=2048) as h: h['csi'] = a", "a.h5")]
    public void Parts_on_a_last_axis_and_a_user_block_need_no_option(string script, string file)
    {
        ArrayTests.Python($"import numpy as np\na = np.arange(300).reshape(10, 30) + 0.5j\n{script}", scratch);

        Assert.Equal(new(299, 0.5), Inputs.Frames(scratch[file]).Messages[9].Value[0, 29]);
    }
}
