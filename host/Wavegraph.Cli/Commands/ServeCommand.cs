using System.CommandLine;
using System.Text;
using Newtonsoft.Json;
using Newtonsoft.Json.Linq;
using Wavegraph.Runtime.Graphs;
using Wavegraph.Runtime.Plugins;

namespace Wavegraph.Cli.Commands;

/// <summary>
/// Does one command after another for the Python package, which so pays for the tool's start once. A request on standard input and
/// its answer on standard output are blocks with no arrays. Before the answer come any blocks that the command's nodes write.
/// </summary>
internal sealed class ServeCommand(Func<Caller, Task<int>> execute)
{
    private static readonly TimeSpan TimeToAbort = TimeSpan.FromSeconds(2);

    private readonly Stream requests = Console.OpenStandardInput(),
        answers = Console.OpenStandardOutput();
    private readonly Dictionary<string, ReloadingCatalog> catalogs = [];
    private readonly Catalog shipped = new([Installation.ShippedPlugins]);

    public static Command Create(Func<Caller, Task<int>> execute)
    {
        var load = new Argument<string>("NAME");
        var loading = new Command("load", "Prints a graph or a site as plain JSON, with its path.") { load, Installation.PluginsOption };
        loading.SetAction(parsed => Load(parsed.GetRequiredValue(load), parsed.GetValue(Installation.PluginsOption)));
        var command = new Command("serve", "Takes commands from the Python package.") { loading };
        command.Hidden = true;
        command.SetAction((_, _) => new ServeCommand(execute).Serve());
        return command;
    }

    private static void Load(string name, string[]? plugins)
    {
        var path = (Installation.Graphs with { Added = Installation.Catalog(plugins).GraphFolders }).Locate(name);
        var problems = new Problems();
        var content = WrittenJson.Parse(WrittenJson.ReadText(path), path, "well-formed", problems);
        problems.ThrowOnErrors();
        Console.WriteLine(new JObject { ["path"] = Path.GetFullPath(path), ["content"] = content });
    }

    private async Task<int> Serve()
    {
        for (var next = Next(); await next is { } request;)
        {
            // A "stop" may cross the answer on its way.
            if (request.Arguments is null)
            {
                next = Next();
                continue;
            }

            using CancellationTokenSource drain = new(),
                abort = new();
            var answer = Task.Run(() => Answer(request, drain.Token, abort.Token));
            for (
                next = request.TakesInput ? new TaskCompletionSource<Request?>().Task : Next();
                await Task.WhenAny(answer, next) != answer;

            )
            {
                drain.Cancel();
                if (await next is null)
                {
                    // The program has gone, or has given up on the command.
                    abort.Cancel();
                    await Task.WhenAny(answer, Task.Delay(TimeToAbort));
                    return ExitCode.Failed;
                }

                next = Next();
            }

            var head = Encoding.UTF8.GetBytes((await answer).ToString(Formatting.None));
            answers.Write([.. BitConverter.GetBytes((long)head.Length), .. head]);
            if (request.TakesInput)
                break;
        }

        return ExitCode.Done;
    }

    // On a thread of its own, since the pool has only as many as there are cores, and the run wants those.
    private Task<Request?> Next() =>
        Task.Factory.StartNew(
            () =>
            {
                var lengths = new byte[8];
                if (requests.ReadAtLeast(lengths, lengths.Length, throwOnEndOfStream: false) < lengths.Length)
                    return null;
                var head = new byte[BitConverter.ToInt32(lengths)];
                requests.ReadExactly(head);
                return JsonConvert.DeserializeObject<Request>(Encoding.UTF8.GetString(head));
            },
            TaskCreationOptions.LongRunning
        );

    private async Task<JObject> Answer(Request request, CancellationToken drain, CancellationToken abort)
    {
        JArray warnings = [],
            errors = [];
        void Add(JArray messages, string message)
        {
            lock (messages)
                messages.Add(message);
        }

        using var output = new StringWriter();
        Console.SetOut(output);
        Environment.CurrentDirectory = request.Folder;
        var code = await execute(
            new(request.Arguments!)
            {
                Unsaved = request.Unsaved,
                OwnScripts = request.Scripts,
                Warn = message => Add(warnings, message),
                Fail = message => Add(errors, message),
                Drain = drain,
                Abort = abort,
                Catalog = CatalogOf,
            }
        );
        return new()
        {
            ["exit"] = code,
            ["output"] = output.ToString(),
            ["warnings"] = warnings,
            ["errors"] = errors,
        };
    }

    // A plugin may be built or installed between two commands.
    private Catalog CatalogOf(IReadOnlyList<string> added)
    {
        string[] roots = [.. added.SelectMany(Catalog.PluginFolders), PluginFiles.Installed];
        var key = string.Join('\0', roots);
        if (!catalogs.TryGetValue(key, out var catalog))
            catalogs[key] = catalog = new(shipped, roots);
        catalog.Refresh(isRunning: _ => false);
        return catalog.Current;
    }

    /// <param name="Arguments">The command line. With none, the command in hand is to finish what it has read.</param>
    /// <param name="Folder">The program's current folder.</param>
    /// <param name="Unsaved">See <see cref="Caller.Unsaved"/>.</param>
    /// <param name="Scripts">See <see cref="Caller.OwnScripts"/>.</param>
    /// <param name="TakesInput">Whether the rest of standard input is the command's, which is then the last.</param>
    private sealed record Request(
        string[]? Arguments,
        string Folder,
        Dictionary<string, string> Unsaved,
        string[] Scripts,
        bool TakesInput
    );
}
