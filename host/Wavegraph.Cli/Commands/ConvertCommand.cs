using System.CommandLine;

namespace Wavegraph.Cli.Commands;

internal static class ConvertCommand
{
    public static Command Create()
    {
        var input = new Argument<string>("FILE") { Description = "A capture, an array, a recording folder, or a live input until Ctrl+C." };
        var output = new Argument<string>("OUT")
        {
            Description = "A new .npy, .mat, .h5 or .csv file. A name with no ending becomes a recording folder.",
        };
        var command = new Command("convert", "Writes a capture's frames for NumPy, MATLAB or any other tool.") { input, output };
        var source = new SourceOptions(command);
        command.SetAction(
            async (parsed, _) =>
            {
                var target = parsed.GetRequiredValue(output) is { Length: > 0 } given
                    ? Path.GetFullPath(given)
                    : throw new InputException("OUT is empty. Give a path.");
                var isFolder = !Path.HasExtension(target) || Directory.Exists(target);
                var request = source.Request(
                    parsed,
                    parsed.GetRequiredValue(input),
                    isFolder ? [] : [$"write.file={Path.GetFileName(target)}"]
                );
                using var interrupts = new Interrupts("Stopping.");
                return await Question.Answer(
                    "convert",
                    request,
                    parsed.GetValue(Installation.PluginsOption),
                    asJson: false,
                    "write",
                    isFolder ? target : Path.GetDirectoryName(target),
                    interrupts
                );
            }
        );
        return command.WithExamples(
            "convert rx1.dat rx1.mat",
            "convert capture.pcap csi.npy --set source.sender=aa:bb:cc:dd:ee:ff",
            "convert esp32.csv my-recording"
        );
    }
}
