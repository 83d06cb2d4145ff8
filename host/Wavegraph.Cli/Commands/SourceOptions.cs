using System.CommandLine;
using Wavegraph.Runtime.Planning;

namespace Wavegraph.Cli.Commands;

/// <summary>The options with which <c>inspect</c> and <c>convert</c> reach their graph's source.</summary>
internal sealed class SourceOptions
{
    private readonly Option<string> site = new("--site") { Description = "A site.json for a lone capture or an array.", HelpName = "FILE" };

    private readonly Option<string[]> settings = new("--set")
    {
        Description = "Chooses a sender, shape, chip, field, variable or axes, as in source.sender=aa:bb:cc:dd:ee:ff. May be repeated.",
        HelpName = "source.PARAMETER=VALUE",
    };

    public SourceOptions(Command command)
    {
        command.Add(site);
        command.Add(settings);
        command.Add(Installation.PluginsOption);
    }

    public PlanRequest Request(ParseResult parsed, string input, params string[] more)
    {
        var options = new Dictionary<string, string> { ["input"] = input };
        if (parsed.GetValue(site) is { } path)
            options["site"] = path;
        return new() { Options = options, Settings = [.. parsed.GetValue(settings) ?? [], .. more] };
    }
}
