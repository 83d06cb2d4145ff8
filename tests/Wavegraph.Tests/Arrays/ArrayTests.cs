using System.IO.Compression;
using System.Numerics;
using Newtonsoft.Json.Linq;
using Wavegraph.Arrays.Reading;
using Wavegraph.Arrays.Storage;

namespace Wavegraph.Tests.Arrays;

public sealed class ArrayTests : IDisposable
{
    // Frame f, link l and subcarrier k hold (100f + 10l + k) + j, in every script below.
    private const string Prelude = "import numpy as np, scipy.io as sio\nf, l, k = np.ogrid[:5, :2, :4]\na = 100 * f + 10 * l + k + 1j\n";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Every_published_MAT_file_reads_to_its_expected_values() =>
        Assert.All(Directory.GetFiles(Needs.Shared("captures/mat"), "*.expected.json"), path =>
        {
            var expected = JObject.Parse(File.ReadAllText(path));
            using var file = File.OpenRead(path[..^".expected.json".Length]);
            using var spool = new Spool(path, file.Length, () => File.Create(scratch["spool"]));
            using var hdf = new HdfFile(new FileBytes(file), path, isMatlab: true, spool);
            var arrays = (string?)expected["version"] == "7.3" ? hdf.List() : MatFile.List(new FileBytes(file), path, false, spool);
            Assert.All(expected["arrays"]!, known =>
            {
                var array = arrays.Single(array => array.Name == (string?)known["name"]);
                var block = new ArrayBlock(array.Count);
                Complex[] values = [.. block.Steps(array).Select(at => new Complex(block.Real(at), block.Imaginary(at)))];
                var strides = StoredArray.StridesOf(array.Shape, array.IsColumnMajor);
                Assert.Equal(known["shape"]!.Values<int>(), array.Shape);
                Assert.Equal(1, array.SumOfMagnitudes() / (double)known["sum_abs"]!, 1e-9);
                Assert.All(known["samples"]!, sample =>
                    Assert.Equal(
                        new((double)sample["re"]!, (double?)sample["im"] ?? 0),
                        values[sample["index"]!.Values<int>().Zip(strides, (index, stride) => index * stride).Sum()]
                    )
                );
            });
        });

    [Theory]
    [InlineData("np.save('csi.npy', np.asfortranarray(a.astype('>c8')))", null)]
    [InlineData("np.savez_compressed('csi.npz', h=a.T, other=np.arange(3))", null)]
    [InlineData("sio.savemat('csi.mat', {'h': a, 'g': 2 * a, 'note': 'text'}, do_compression=True)", "'variable': 'h'")]
    [InlineData("sio.savemat('csi.mat', {'trace': np.array([{'csi': x, 'rssi': 3} for x in a])})", "'variable': 'trace{}.csi'")]
    [InlineData(
        "sio.savemat('csi.mat', {'trace': np.array([{'csi': x, 'ms': 100 * i} for i, x in enumerate(a)])}, do_compression=True)",
        "'time': 'trace{}.ms', 'timeScale': 0.001"
    )]
    [InlineData(
        "np.save('csi.npy', np.stack([a.real, a.imag], -1).astype('f2').reshape(5, 16))",
        "'reshape': [-1, 2, 4, 2], 'axes': ['frame', 'rx', 'subcarrier', 'part']"
    )]
    [InlineData(
        "np.save('h.npy', np.fft.ifftshift(a.conj() * 4, -1))",
        "'file': 'h.npy', 'fftOrder': true, 'conjugate': true, 'scale': 0.25"
    )]
    [InlineData("for i, x in enumerate(a): np.save(f'channel_{8 + i}.npy', x)", null)]
    [InlineData(
        "import h5py\nwith h5py.File('csi.h5', 'w') as h: h.create_dataset('run/h', data=a.astype('c8'), compression='gzip')",
        null
    )]
    [InlineData(
        "import h5py\nwith h5py.File('csi.h5', 'w') as h: h['h'] = np.stack([a.real, a.imag]).astype('>i2')",
        "'axes': ['part', 'frame', 'link', 'subcarrier']"
    )]
    public void What_Python_saves_becomes_the_same_frames(string script, string? mapping)
    {
        Python(script);

        var frames = Inputs.Frames(Site(mapping)).Messages;

        Assert.Equal([0, 0.1, 0.2, 0.3, 0.4], frames.Select(frame => frame.Time));
        Assert.All(Enumerable.Range(0, 40), i =>
            Assert.Equal(new(100 * (i / 8) + 10 * (i / 4 % 2) + i % 4, 1), frames[i / 8].Value[i / 4 % 2, i % 4])
        );
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_big_endian_MAT_file_gives_the_values_that_SciPy_reads_from_it(bool isCompressed)
    {
        static byte[] Words(params int[] words) => [.. words.SelectMany(word => BitConverter.GetBytes(word).Reverse())];
        static byte[] Element(int type, byte[] data) => [.. Words(type, data.Length), .. data, .. new byte[-data.Length & 7]];

        // Complex doubles, column by column. The name is a small element, and the imaginary parts are stored as 16-bit integers.
        var real = Enumerable.Range(0, 40).SelectMany(i => BitConverter.GetBytes(100.0 * (i % 5) + 10 * (i / 5 % 2) + i / 10).Reverse());
        byte[] imaginary = [.. Enumerable.Range(0, 80).Select(i => (byte)(i % 2))];
        byte[] head = [.. Element(6, Words(0x806, 0)), .. Element(5, Words(5, 2, 4)), .. Words(3 << 16 | 1), .. "csi\0"u8];
        var matrix = Element(14, [.. head, .. Element(9, [.. real]), .. Element(3, imaginary)]);
        using var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionLevel.Fastest, leaveOpen: true))
            zlib.Write(matrix);
        byte[] body = isCompressed ? [.. Words(15, (int)packed.Length), .. packed.ToArray()] : matrix;
        scratch.Write("csi.mat", [.. System.Text.Encoding.ASCII.GetBytes("MATLAB 5.0 MAT-file".PadRight(124)), 1, 0, .. "MI"u8, .. body]);

        var frames = Inputs.Frames(Site(null)).Messages;

        Assert.All(Enumerable.Range(0, 40), i =>
            Assert.Equal(new(100 * (i / 8) + 10 * (i / 4 % 2) + i % 4, 1), frames[i / 8].Value[i / 4 % 2, i % 4])
        );
        Python("assert (sio.loadmat('csi.mat')['csi'] == a).all()");
    }

    [Fact]
    public void Times_and_truth_come_in_the_users_units()
    {
        Python(
            "sio.savemat('csi.mat', {'h': a, 'us': np.arange(5) * 250000})\nnp.save('places.npy', [[1000 * i, 500, 0] for i in range(5)])"
        );

        var truth = Inputs
            .Read<Tracks>("truth", Site("'time': 'us', 'timeScale': 1e-6, 'truth': 'places.npy', 'truthScale': 0.001"))
            .Messages;

        Assert.Equal((1, 4, 0.5), (truth[^1].Time, truth[^1].Value.Items[0].X, truth[^1].Value.Items[0].Y));
    }

    [Theory]
    [InlineData("np.savez('csi.npz', h=a, g=a[:3])", null, "h (complex [5, 2, 4]); g (complex [3, 2, 4])")]
    [InlineData("np.savez('csi.npz', h=np.ones((2, 4, 4), 'c8'))", null, "may be [link, frame, subcarrier] or [link, subcarrier, frame]")]
    [InlineData("np.savez('csi.npz', h=a)", "'reshape': [-1, 3]", "cannot be reshaped")]
    [InlineData("np.savez('csi.npz', h=a)", "'axes': ['link', 'frame', 'subcarrier']", "5 links and 4 subcarriers")]
    public void An_ambiguous_array_is_refused_with_the_choices(string script, string? mapping, string words)
    {
        Python(script);

        Assert.Contains(words, Assert.Throws<InputException>(() => Inputs.Frames(Site(mapping))).Message);
    }

    [Theory]
    [InlineData("npy")]
    [InlineData("npz")]
    [InlineData("mat")]
    public void A_file_that_was_cut_or_changed_gives_frames_or_a_clear_error(string format)
    {
        var npy = Inputs.Npy(3, 2, 4, (frame, link, subcarrier) => new(frame, link + subcarrier));
        if (format == "mat")
            Command.Wavegraph("convert", scratch.Write("a.npy", npy), scratch["a.mat"]).Succeeded();
        using (var archive = ZipFile.Open(scratch["a.npz"], ZipArchiveMode.Create))
            archive.CreateEntryFromFile(scratch.Write("a.npy", npy), "h.npy");

        Mutations.Survive(File.ReadAllBytes(scratch[$"a.{format}"]), bytes =>
            Assert.NotEmpty(Inputs.Frames(scratch.Write("array", bytes)).Messages)
        );
    }

    [Theory]
    [InlineData("import gzip\nwith gzip.GzipFile('a', 'wb', mtime=0) as to: np.save(to, a.T)")]
    [InlineData("with open('a', 'wb') as to: sio.savemat(to, {'h': a, 'time': np.arange(5)}, do_compression=True)")]
    [InlineData("with open('a', 'wb') as to: sio.savemat(to, {'t': np.array([{'csi': x, 'n': 1} for x in a])})")]
    [InlineData("import h5py\nwith h5py.File('a', 'w') as to: to['h'] = a")]
    [InlineData("import h5py\nwith h5py.File('a', 'w') as to: to.create_dataset('h', data=a, chunks=(2,) * a.ndim, compression='gzip')")]
    public void What_Python_packed_or_nested_gives_frames_or_a_clear_error_when_cut_or_changed(string script)
    {
        Python(script);

        Mutations.Survive(File.ReadAllBytes(scratch["a"]), bytes => Assert.NotEmpty(Inputs.Frames(scratch.Write("array", bytes)).Messages));
    }

    [Theory]
    [InlineData("f4")]
    [InlineData("i8")]
    [InlineData("i4")]
    public void A_recording_of_doubles_reads_with_times_of_any_type(string type)
    {
        Python($"np.save('csi.npy', a)\nnp.save('time.npy', (2 * np.arange(5)).astype('{type}'))");
        Site(null);

        var frames = Inputs.Frames(scratch.Folder).Messages;

        Assert.Equal([0, 2, 4, 6, 8], frames.Select(frame => frame.Time));
        Assert.Equal(new(413, 1), frames[4].Value[1, 3]);
    }

    [Theory]
    [InlineData("out.npy", "c, t = np.load('out.npy'), None")]
    [InlineData("out.mat", "m = sio.loadmat('out.mat'); c, t = m['csi'], m['time'][:, 0]")]
    [InlineData("out.h5", "import h5py; h = h5py.File('out.h5'); c, t = h['csi'][:], h['time'][:]")]
    [InlineData(
        "out.csv",
        "r = np.loadtxt('out.csv', delimiter=',', skiprows=1); c, t = (r[:, 3] + 1j * r[:, 4]).reshape(5, 6, 56), r[::336, 0]"
    )]
    [InlineData("out", "c, t = np.load('out/csi.npy'), np.load('out/time.npy')")]
    public void Python_reads_a_converted_capture_back(string output, string script)
    {
        Command.Wavegraph("convert", scratch.Write("capture", VendorFiles.Of("atheros", 5)), scratch[output]).Succeeded();

        Python(
            script
                + "\nk = np.arange(56)\nassert c.shape == (5, 6, 56) and (c == k + f - 1j * k).all()\nassert t is None or np.allclose(t, np.arange(5) / 400)"
        );
    }

    [Theory]
    [InlineData("out.mat")]
    [InlineData("out.h5")]
    [InlineData("out")]
    public void A_converted_capture_reads_back_and_is_never_replaced(string output)
    {
        var capture = scratch.Write("capture", VendorFiles.Of("nexmon", 5));

        Command.Wavegraph("convert", capture, scratch[output]).Succeeded();

        static IEnumerable<(double, float)> Values(string path) =>
            Inputs
                .Frames(path)
                .Messages.SelectMany(frame =>
                    frame.Value.Real.ToArray().Concat(frame.Value.Imaginary.ToArray()).Select(value => (frame.Time, value))
                );
        Assert.Equal(Values(capture), Values(scratch[output]));
        Assert.Equal(Inputs.Frames(capture).Header.Axes[^1].Values, Inputs.Frames(scratch[output]).Header.Axes[^1].Values);
        Command.Wavegraph("convert", capture, scratch[output]).WasRefused("will not be replaced");
    }

    private void Python(string script) => Python(Prelude + script, scratch);

    internal static void Python(string script, Scratch scratch)
    {
        var outcome = Command.Run(Needs.Python(), ["-c", script], scratch.Folder);
        Assert.SkipWhen(outcome.Error.Contains("No module named 'h5py'"), "Needs Python with h5py. Set PYTHON to such an interpreter.");
        outcome.Succeeded();
    }

    private string Site(string? mapping) =>
        scratch.Write(
            "site.json",
            $$"""
            {
              'carrierHz': 2.4e9, 'frameRateHz': 10, 'subcarriers': { 'count': 4, 'spacingHz': 1e6 }, 'area': { 'x': [0, 5], 'y': [0, 5] },
              'receivers': [[0, 0], [1, 0]], {{(mapping is null ? "" : $"'array': {{ {mapping} }}")}}
            }
            """.Replace('\'', '"')
        );
}
