using System.Numerics;
using Wavegraph.Arrays.Reading;
using Wavegraph.Arrays.Storage;
using Wavegraph.Formats;

namespace Wavegraph.Tests.Arrays;

/// <summary>Arrays of several blocks, which also outgrow what is unpacked in memory.</summary>
public sealed class ArrayStreamingTests : IDisposable
{
    private const int Frames = 5003,
        Links = 6,
        Subcarriers = 71;

    // Frame f, link l and subcarrier k hold f + (100l + k)j.
    private const string Prelude = """
        import gzip, io, h5py, numpy as np, scipy.io as sio
        f, l, k = np.ogrid[:5003, :6, :71]
        a = (f + 1j * (100 * l + k)).astype('c8')
        out = open('array', 'w+b')
        def zipped(save):
            whole = io.BytesIO()
            save(whole)
            out.write(gzip.compress(whole.getvalue(), 1))
        def hdf(data, to=out, libver=None, **options):
            with h5py.File(to, 'w', libver=libver) as h: h.create_dataset('h', data=data, **options)
        def matlab(**options):
            with h5py.File('array', 'w', userblock_size=512) as h:
                h.create_dataset('h', data=np.ascontiguousarray(a.T).view([('real', 'f4'), ('imag', 'f4')]), **options)
            out.write(b'MATLAB 7.3 MAT-file'.ljust(124) + b'\0\2IM')

        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("np.save(out, a.astype('>c16'))", "frame,link,subcarrier")]
    [InlineData("np.save(out, np.asfortranarray(a))", "frame,link,subcarrier")]
    [InlineData("np.save(out, np.stack([a.real, a.imag]).astype('i2').transpose(0, 3, 1, 2).copy())", "part,subcarrier,frame,link")]
    [InlineData("zipped(lambda to: np.save(to, a))", "frame,link,subcarrier")]
    [InlineData("zipped(lambda to: np.save(to, a.T.copy()))", "subcarrier,link,frame")]
    [InlineData("np.savez(out, other=np.arange(9), h=np.asfortranarray(a))", "frame,link,subcarrier")]
    [InlineData("np.savez_compressed(out, h=a, other=np.arange(9))", "frame,link,subcarrier")]
    [InlineData("zipped(lambda to: np.savez(to, h=a))", "frame,link,subcarrier")]
    [InlineData("sio.savemat(out, {'h': a})", "frame,link,subcarrier")]
    [InlineData("sio.savemat(out, {'h': a.T, 'other': 1}, do_compression=True)", "subcarrier,link,frame")]
    [InlineData("zipped(lambda to: sio.savemat(to, {'s': {'n': 1, 'h': a}}, do_compression=True))", "frame,link,subcarrier")]
    [InlineData("sio.savemat(out, {'t': np.array([{'a': 1, 'h': x, 'b': 2, 'c': 3} for x in a])}, do_compression=True)", "link,subcarrier")]
    [InlineData("matlab()", "frame,link,subcarrier")]
    [InlineData("matlab(chunks=(71, 6, 19), compression=1)", "frame,link,subcarrier")]
    [InlineData("hdf(a.transpose(1, 0, 2))", "link,frame,subcarrier")]
    [InlineData("hdf(a, chunks=(1, 6, 71))", "frame,link,subcarrier")]
    [InlineData("hdf(a, chunks=(5003, 1, 1), compression=1, shuffle=True)", "frame,link,subcarrier")]
    [InlineData("hdf(a, chunks=(999, 4, 16), maxshape=(None, 6, 71), libver=('v110', 'v110'), fletcher32=True)", "frame,link,subcarrier")]
    [InlineData("zipped(lambda to: hdf(a, to, chunks=True))", "frame,link,subcarrier")]
    public void Every_value_of_a_long_array_arrives_in_its_place(string script, string axes)
    {
        Python(script);

        var frames = Inputs.Read<CsiFrame>("frames", scratch["array"], null, $"source.axes={axes}").Messages;

        Assert.Equal(Enumerable.Range(0, Frames).Select(frame => (double)frame), frames.Select(frame => frame.Time));
        float[] imaginary = [.. Enumerable.Range(0, Links * Subcarriers).Select(i => 100 * (i / Subcarriers) + i % Subcarriers)];
        Assert.All(frames, frame =>
            Assert.True(!frame.Value.Real.ContainsAnyExcept((float)frame.Time) && frame.Value.Imaginary.SequenceEqual(imaginary))
        );
    }

    [Fact]
    public void Long_times_and_truth_keep_step_with_their_frames()
    {
        Python(
            """
            n = np.arange(600001)
            np.savez_compressed('csi.npz', h=n.reshape(-1, 1, 1) + 1j, time=n / 4, places=np.stack([n, -n]))
            """
        );
        var site = scratch.Write(
            "site.json",
            """
            { "carrierHz": 2.4e9, "subcarriers": { "count": 1, "spacingHz": 1e6 }, "area": { "x": [0, 5], "y": [0, 5] },
              "receivers": [[0, 0]], "array": { "truth": "places" } }
            """
        );

        var (frames, truth) = (Inputs.Frames(site), Inputs.Read<Tracks>("truth", site).Messages);

        Assert.Equal(
            (600_001, 600_001, 4, true),
            (frames.Messages.Count, truth.Count, frames.Header.Rate, frames.Header.Facts[Facts.EvenlySampled])
        );
        Assert.DoesNotContain(frames.Messages, frame => frame.Value[0, 0] != new Complex(4 * frame.Time, 1));
        Assert.DoesNotContain(truth, place => (place.Value.Items[0].X, place.Value.Items[0].Y) != (4 * place.Time, -4 * place.Time));
    }

    [Fact]
    public void Frames_are_gathered_from_beyond_four_gigabytes()
    {
        // Frames come last, so the second link of the first frame lies 4.8 GB into the file, which is nearly all a hole.
        const int Length = 600_000_000;
        using var file = File.Create(scratch["sparse.npy"]);
        new NpyHeader("f8", [2, Length]).Write(file);
        var start = file.Position;
        file.SetLength(start + 16L * Length);
        file.Position = start + 8L * Length;
        file.Write(BitConverter.GetBytes(7.0));
        var array = NumPyFile.Lone(new FileBytes(file), "sparse.npy");
        var block = new ArrayBlock(array, axis: 1);

        var first = block.Steps(array).First();

        Assert.Equal((0, 7), (block.Real(first), block.Real(first + block.Strides[0])));
    }

    [Fact]
    public void Packed_bytes_need_no_disk_in_order_and_name_a_full_one_otherwise()
    {
        Assert.SkipUnless(File.Exists("/dev/full"), "Needs /dev/full.");
        var (content, piece) = (new byte[20 << 20], new byte[1 << 20]);
        using var spool = new Spool("big.npz", content.Length, () => new FileStream("/dev/full", FileMode.Open, FileAccess.ReadWrite));
        var packed = new PackedBytes(() => new MemoryStream(content), content.Length, spool);

        for (var at = 0; at < 2 * content.Length; at += piece.Length)
            packed.Fill(at % content.Length, piece);
        var error = Assert.Throws<InputException>(() => packed.Fill(piece.Length, piece));

        Assert.Matches("big.npz has to be unpacked .*No space left.* Make room", error.Message);
    }

    [Theory]
    [InlineData("zipped(lambda to: np.save(to, a)); out.truncate(out.tell() // 2)", "cut short")]
    [InlineData("hdf(a); out.truncate(9000000)", "cut short")]
    [InlineData(
        "with h5py.File(out, 'w') as h: h.create_dataset('h', (2**31 - 1, 9999, 99), 'c8', chunks=(9, 9, 9))",
        "too large to unpack"
    )]
    public void An_array_that_is_not_all_there_is_refused(string script, string words)
    {
        Python(script);

        Assert.Contains(words, Assert.Throws<InputException>(() => Inputs.Frames(scratch["array"])).Message);
    }

    private void Python(string script) => ArrayTests.Python(Prelude + script + "\nout.close()", scratch);
}
