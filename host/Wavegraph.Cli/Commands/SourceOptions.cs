using System.CommandLine;
using Wavegraph.Runtime.Planning;

namespace Wavegraph.Cli.Commands;

/// <summary>The options with which <c>inspect</c> and <c>convert</c> reach their graph's source.</summary>
internal sealed class SourceOptions
{
    private readonly Option<string> site = new("--site") { Description = "A site.json for a lone capture or an array.", HelpName = "FILE" };

    private readonly Option<string[]> settings = Settings(
        "Chooses a sender, a column, a variable or the like, as in source.sender=aa:bb:cc:dd:ee:ff."
    );

    public SourceOptions(Command command)
    {
        command.Add(site);
        command.Add(settings);
        command.Add(Installation.PluginsOption);
    }

    public static Option<string[]> Settings(string description) =>
        new("--set") { Description = $"{description} May be repeated.", HelpName = "source.PARAMETER=VALUE" };

    public bool NamesSite(ParseResult parsed) => parsed.GetValue(site) is not null;

    public PlanRequest Request(ParseResult parsed, string input, params string[] more)
    {
        var options = new Dictionary<string, string> { ["input"] = input };
        if (parsed.GetValue(site) is { } path)
            options["site"] = path;
        return new() { Options = options, Settings = [.. parsed.GetValue(settings) ?? [], .. more] };
    }
}
