namespace Wavegraph.Io.Arrays;

/// <summary>Reads CSI that NumPy, MATLAB or an HDF5 library saved.</summary>
[Extension(typeof(IReader), Order = 200)]
public sealed class ArrayReader : IReader
{
    public string Reads => "arrays (.npy, .npz, MAT or HDF5)";

    public OpenedInput? TryOpen(ReadRequest request) =>
        ArrayFile.TryOpen(request) is { } file ? new MappedArrays(file, [], request.SitePath, request.Options, request.Context) : null;
}
