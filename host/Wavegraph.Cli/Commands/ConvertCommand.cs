using System.CommandLine;

namespace Wavegraph.Cli.Commands;

internal static class ConvertCommand
{
    public static Command Create()
    {
        var input = new Argument<string>("FILE") { Description = "A capture, an array, a folder, or a live input until Ctrl+C." };
        var output = new Argument<string>("OUT")
        {
            Description = "A new .npy, .mat, .h5, .csv or .parquet file. A name with no ending becomes a recording folder.",
        };
        var table = new Option<bool>("--table")
        {
            Description =
                "Writes a row for each packet, with amplitude and phase by subcarrier. Parquet and a folder of captures imply it.",
        };
        var command = new Command("convert", "Writes a capture for NumPy, MATLAB, machine learning or any other tool.")
        {
            input,
            output,
            table,
        };
        var source = new SourceOptions(command);
        command.SetAction(
            async (parsed, _) =>
            {
                var target = parsed.GetRequiredValue(output) is { Length: > 0 } given
                    ? Path.GetFullPath(given)
                    : throw new InputException("OUT is empty. Give a path.");
                var isFolder = !Path.HasExtension(target) || Directory.Exists(target);
                var path = parsed.GetRequiredValue(input);
                var isTable = parsed.GetValue(table) || ImpliesTable(path, target, source.NamesSite(parsed));
                var (graph, writer) = isTable ? ("tabulate", "source") : ("convert", "write");
                var request = source.Request(parsed, path, isFolder && !isTable ? [] : [$"{writer}.file={Path.GetFileName(target)}"]);
                using var interrupts = new Interrupts("Stopping.");
                return await Question.Answer(
                    graph,
                    request,
                    parsed.GetValue(Installation.PluginsOption),
                    asJson: false,
                    writer,
                    isFolder && !isTable ? target : Path.GetDirectoryName(target),
                    interrupts
                );
            }
        );
        return command.WithExamples(
            "convert rx1.dat rx1.mat",
            "convert capture.pcap csi.npy --set source.sender=aa:bb:cc:dd:ee:ff",
            "convert esp32.csv my-recording",
            "convert esp32.csv packets.csv --table",
            "convert captures packets.parquet"
        );
    }

    private static bool ImpliesTable(string input, string output, bool hasSite) =>
        Path.GetExtension(output).ToLowerInvariant() switch
        {
            ".parquet" => true,
            ".csv" => !hasSite
                && Directory.Exists(input)
                && Directory.GetFiles(input, "site.json", new EnumerationOptions { MatchCasing = MatchCasing.CaseInsensitive }) is [],
            _ => false,
        };
}
