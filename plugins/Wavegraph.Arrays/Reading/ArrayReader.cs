using Wavegraph.Formats;

namespace Wavegraph.Arrays.Reading;

/// <summary>Reads CSI that NumPy, MATLAB or an HDF5 library saved, as one file or in a recording folder.</summary>
[Extension(typeof(IReader), Order = 200)]
public sealed class ArrayReader : IReader
{
    /// <summary>The variable that holds the CSI, in a file of several arrays.</summary>
    [Parameter]
    public string? Variable { get; init; }

    /// <summary>What runs along each axis of an array, as subcarrier,rx,frame.</summary>
    [Parameter]
    public string? Axes { get; init; }

    /// <summary>What the real numbers of an array or a table are. With none, whole numbers of both signs are an ESP32's pairs.</summary>
    [Parameter]
    public StoredValues? Values { get; init; }

    public string Reads => "arrays (.npy, .npz, MAT or HDF5)";

    public OpenedInput? TryOpen(ReadRequest request)
    {
        if (request.SitePath is { } sitePath && Directory.Exists(request.Path))
            return TryOpenFolder(request.Path, sitePath, request.Context);
        return ArrayFile.TryOpen(request) is { } file ? new MappedArrays(file, [], request.SitePath, this, request.Context) : null;
    }

    private static bool IsPlain(string path, NodeContext context)
    {
        using var stream = context.OpenFile(path);
        return NpyHeader.ReadAny(stream, path) is { IsPlain: true };
    }

    private OpenedInput? TryOpenFolder(string folder, string sitePath, NodeContext context)
    {
        var (file, csi) = (SiteFile.Load(sitePath, context), Readers.Find(folder, "csi.npy"));
        if (csi is null && Array.Exists(file.Radios, radio => radio.Capture is not null))
            return null;

        // An array that needs no mapping is streamed as it lies.
        if (
            csi is not null
            && file is { Array: null, Subcarriers: not null }
            && Axes is null
            && file.FindSite(sitePath) is { } site
            && IsPlain(csi, context)
        )
            return new ArrayFrames(folder, site, file, context);
        return MappedArrays.FilesIn(folder, file.Array?.File) is [var first, .. var others]
            ? new MappedArrays(ArrayFile.Open(first, context), others, sitePath, this, context)
            : null;
    }
}
