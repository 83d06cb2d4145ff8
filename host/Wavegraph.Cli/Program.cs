using System.CommandLine;
using Wavegraph.Cli;
using Wavegraph.Cli.Commands;

var root = new Command("wavegraph", "Turns radio channel measurements (CSI) into tracks of people and devices.")
{
    RunCommand.Create(),
    EditCommand.Create(),
    ValidateCommand.Create(),
    NodesCommand.Create(),
    GraphsCommand.Create(),
    InspectCommand.Create(),
    ConvertCommand.Create(),
    ReadCommand.Create(),
    ScoreCommand.Create(),
    PlaceCommand.Create(),
    PluginCommand.Create(),
    SweepCommand.Create(),
    ReplayCommand.Create(),
    new VersionOption(),
    Help.Option(),
};
root.WithExamples("run wifi-doppler", "run wifi-doppler --input my-recording --out out", "graphs", "nodes signal.high-pass");
root.Add(ServeCommand.Create(Execute));
return await Execute(new(args));

async Task<int> Execute(Caller caller)
{
    Caller.Current = caller;

    // A path may start with '@', and Ctrl+C is the run's own to handle.
    var parsed = root.Parse(caller.Arguments is [] ? ["--help"] : caller.Arguments, new() { ResponseFileTokenReplacer = null });
    return parsed.Errors.Count > 0
        ? Errors.ReportUsage(parsed)
        : await Errors.Guard(() => parsed.InvokeAsync(new() { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null }));
}
