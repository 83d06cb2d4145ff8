namespace Wavegraph.Tests.Python;

/// <summary>Runs the Python package's own tests, which are in tests/Python/package, against the built tool.</summary>
public sealed class PackageTests : IDisposable
{
    private readonly Scratch scratch = new();

    public static TheoryData<string> Modules =>
        [
            .. Directory
                .GetFiles(Repository.PathOf("tests/Python/package"), "test_*.py")
                .Select(path => Path.GetFileNameWithoutExtension(path)),
        ];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Modules))]
    public void The_package_passes_its_tests(string module)
    {
        var python = Needs.Python();
        Assert.SkipUnless(
            Command.Run(python, ["-c", "import matplotlib, psutil"]).ExitCode == 0,
            "Needs Python with Matplotlib and psutil."
        );
        foreach (var format in (string[])["nexmon", "intel5300", "atheros", "esp32", "feitcsi"])
            scratch.Write(format, VendorFiles.Of(format, 3000));
        scratch.Write(
            "two senders",
            VendorFiles.Pcap(Enumerable.Range(0, 400).Select(packet => VendorFiles.Nexmon(packet, sender: packet % 4 == 0 ? 9 : 7)))
        );

        var environment = new Dictionary<string, string>
        {
            ["PYTHONPATH"] = $"{Repository.PathOf("sdk/python")}{Path.PathSeparator}{Repository.PathOf("tests/Python/package")}",
            ["PYTHONDONTWRITEBYTECODE"] = "1",
            ["MPLBACKEND"] = "agg",
            ["WAVEGRAPH_TOOL"] = Command.Tool,
            ["WAVEGRAPH_TEST_CAPTURES"] = scratch.Folder,
        };
        Command.Run(python, ["-m", "unittest", module], scratch.Folder, environment).Succeeded();
    }
}
