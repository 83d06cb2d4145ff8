using System.Text.RegularExpressions;

namespace Wavegraph.Editor;

/// <summary>Nodes and the runtime word their remedies for the command line and for JSON. This names the page's controls instead.</summary>
internal static partial class Wording
{
    private static readonly (Regex Pattern, string Words)[] Phrases =
    [
        .. new (string Pattern, string Words)[]
        {
            (@"(?<!\S)(/|\w:\\)[^:""]*?\.wavegraph-editor-\w+[\\/][\w-]+[\\/]", ""),
            (@"Add ""inputs"": \{.*?\} with a node that gives", "Wire it to a port that gives"),
            (@"add ""assume"": \[""(.*?)""\]", "press Assume $1"),
            (@"Remove ""bypass""", "Press Use"),
            (@"Add it to the graph's ""parameters""", "Click the canvas and press Add a parameter"),
            (@"'wavegraph nodes' lists the types, and --plugins adds a plugin's folder", "Press Replace to choose one"),
            (@"Give its folder with --plugins", "Start the editor with its folder after --plugins"),
            (@"what(ever)? --input names", "what$1 is chosen under Input"),
            (@"Given as --input", "Chosen under Input"),
            (@"No --input was given", "No input was chosen"),
            (@"No node takes --(\w+):(.*?) Leave the option out, or use --set", "No node takes the $1:$2 Clear it under Input"),
            (@"Give --site (a )?site\.json", "Draw the Room, or under Input choose a site"),
            (@"Add ""site"" or ""siteFile"", or give --site", "Draw the Room, or choose a site under Input"),
            (@"(Give|Add) --(input|truth) [A-Z]+(\.json)?", "Choose the $2 under Input"),
            (@"([Gg]ive) --input (the [^.]+)", "$1 $2 under Input"),
            (@"give --offset ([\w/-]+)=(-?[\d.]*\d)", "give $1 the offset $2 under Input"),
            (@"Add it to site\.json", "Add it in the Room, or choose another site under Input"),
            (@"give it with --site", "choose it as the site under Input"),
            (@"leave --(site|truth) out", "clear the $1 under Input"),
            (@"(?:Give )?--set ([\w/-]+)\.(\w+)=(?:[A-Z]+\b|\.\.\.)", "the field '$2' of $1"),
            (@"--set ([\w/-]+)\.(\w+)=([^\s,]*[^\s,.])", "$3 in the field '$2' of $1"),
            (@"--set ([\w/-]+)\.(\w+)(?![\w=])", "the field '$2' of $1"),
            (@"(?<=with )([\w/-]+)\.(\w+)=([^\s,]*[^\s,.])", "$3 in the field '$2' of $1"),
            (@"(?<=\. )the field ('\w+' of [\w/-]+)\.", "Fill in the field $1."),
            (@"\bgive the field", "fill in the field"),
            (@"(?<=\. )the field", "The field"),
            (@"(?<!\S)--(input|site|truth|seed)\b", "the $1 under Input"),
        }.Select(phrase => (new Regex(phrase.Pattern), phrase.Words)),
    ];

    /// <summary>A command in quotes is meant for a terminal, and stays.</summary>
    public static string ForPage(string message) =>
        string.Concat(
            QuotedCommand()
                .Split(message)
                .Select(
                    (part, index) =>
                        index % 2 == 1 ? part : Phrases.Aggregate(part, (text, phrase) => phrase.Pattern.Replace(text, phrase.Words))
                )
        );

    public static string OfHelp(string help) => help.Contains("--", StringComparison.Ordinal) ? ForPage(help) : help;

    [GeneratedRegex("('wavegraph [^']* --[^']*')")]
    private static partial Regex QuotedCommand();
}
