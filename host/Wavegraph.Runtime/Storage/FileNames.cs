namespace Wavegraph.Runtime.Storage;

internal static class FileNames
{
    /// <summary>The usual disks of Windows and macOS take names in any case.</summary>
    public static StringComparer Comparer { get; } = OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;

    /// <summary>The name itself, and then NAME-2, NAME-3 and so on, with its ending.</summary>
    public static IEnumerable<string> Numbered(string name) =>
        Enumerable
            .Range(2, int.MaxValue - 2)
            .Select(number => $"{Path.ChangeExtension(name, null)}-{number}{Path.GetExtension(name)}")
            .Prepend(name);
}
