using System.Collections.Concurrent;
using System.IO.Hashing;
using System.Reflection;
using System.Text;
using Newtonsoft.Json.Linq;
using Wavegraph.Runtime.Declarations;
using Wavegraph.Runtime.Storage;

namespace Wavegraph.Runtime.Execution;

/// <summary>The runtime's side of <see cref="NodeContext"/>.</summary>
internal sealed class RunningContext(GraphRun run, NodeRecord record) : NodeContext
{
    private Random? random;

    /// <summary>Whether the node takes the place of an earlier self, whose files stay.</summary>
    public bool IsSuccessor { get; init; }

    /// <summary>Whether the node listens to the outside world, which may fall silent for good.</summary>
    public bool Listens { get; private set; }

    /// <summary>The output files that it has created.</summary>
    public ConcurrentBag<string> Files { get; } = [];

    /// <summary>The node's parameters, among which are those of its extensions.</summary>
    public IReadOnlyDictionary<string, JToken> Parameters { get; set; } = record.Node.Parameters;

    public override IEnumerable<GraphNeeds> Graphs =>
        from name in run.Plan.Library.Names
        let needs = run.Plan.Library.Load(run.Plan.Library.Shipped(name), new())?.Needs
        where needs is not null
        select new GraphNeeds(name, needs);

    public override string Name => record.Node.Name;

    public override ulong Seed =>
        record.Node.Description.Stateless
            ? throw new InvalidOperationException(
                "A stateless node cannot use randomness, or its output would depend on scheduling. Remove Stateless."
            )
            : XxHash64.HashToUInt64(Encoding.UTF8.GetBytes(record.Node.SeedName.ToLowerInvariant()), run.Options.Seed);

    public override Random Random => random ??= new((int)(Seed >> 33));

    public override bool IsStopping => run.Options.Drain.IsCancellationRequested || run.Options.Abort.IsCancellationRequested;

    public override void Announce(string message) => run.Options.OnAnnouncement?.Invoke(message);

    public override void Warn(string message)
    {
        (record.Warn(message) ? run.Options.OnWarning : run.Options.OnRepeatedWarning)?.Invoke(new(Name, message));
    }

    public override void Note(string message) => record.Note(message);

    public override void Count(string name, long amount = 1) => record.Count(name, amount);

    public override void Report(string name, double value, string unit) => record.Report(name, value, unit);

    public override void Report(string name, double value, string unit = "", Meaning? meaning = null) =>
        record.Report(name, value, unit, meaning);

    public override void Report(string name, string value) => record.Report(name, value, "");

    public override void Report(string name, bool value) => record.Report(name, value, "");

    public override void Report(string name, bool value, Meaning meaning) => record.Report(name, value, "", meaning);

    public override void Progress(double share) => run.StatedProgress = Math.Clamp(share, 0, 1);

    public override Stream OpenFile(string path)
    {
        run.Options.Guard?.Invoke(path);
        return run.Inputs.Open(path);
    }

    public override Stream CreateFile(string name)
    {
        if (run.Options.Folder is not { } folder)
            return Stream.Null;
        name = IsSuccessor ? FileNames.Numbered(name).First(numbered => !folder.Has(numbered)) : name;
        var file = folder.Create(name, Name);
        Files.Add(name);
        return file;
    }

    public override Stream CreateJournal(string name) => run.Options.Folder?.CreateJournal(name) ?? Stream.Null;

    public override Log CreateLog(string name, byte[] head, bool isResult = true)
    {
        OutputFolder.CheckName(name);
        switch (run.Options.Folder)
        {
            case null:
                return new RunLog(name, head, null, null);
            case { History: { } history }:
                return new RunLog($"{History.FolderName}/", head, null, () => history.Next(name), history.PieceBytes);
            case var folder when isResult:
                return new RunLog(name, head, CreateFile(name), run.IsLive ? () => folder.CreateCopy(name) : null);
            case var folder:
                var journal = folder.CreateJournal(name);
                return new RunLog(Path.GetFileName(journal.Name), head, null, () => journal);
        }
    }

    public override Stream CreateScratchFile() =>
        new FileStream(
            Path.Combine(run.Options.Folder?.Staged ?? Path.GetTempPath(), $".scratch-{Guid.NewGuid():N}"),
            FileMode.CreateNew,
            FileAccess.ReadWrite,
            FileShare.None,
            1 << 16,
            FileOptions.DeleteOnClose
        );

    public override LiveBuffer<T> CreateLiveBuffer<T>(int capacity, Overflow whenFull)
    {
        run.IsLive = Listens = true;
        return new(capacity, whenFull, run.Wake, record.AddDropped);
    }

    public override IEnumerable<T> Extensions<T>()
    {
        foreach (var (plugin, declared) in run.Plan.Catalog.Extensions(typeof(T).FullName!))
        {
            T extension;
            try
            {
                extension = (T)run.Plan.Catalog.Create(plugin, declared.ClassName);
            }
            catch (PluginException error)
            {
                Warn(error.Message);
                continue;
            }

            if (declared.Parameters.Count > 0 && record.Node.Description is { ExtendedBy.Count: > 0 } node)
            {
                var adopted = declared.Parameters.Where(own => own.IsAlike(node.Parameter(own.Name))).Select(own => own.Name).ToList();
                Members.Assign(extension, name => adopted.Contains(name) ? Parameters[node.CurrentNameOf(name)] : null);
            }

            run.Used(plugin);
            yield return extension;
        }
    }

    public override Func<IReadOnlyDictionary<string, NdArray>, IMessage> Decoder(string portType)
    {
        var type = run.Plan.Catalog.FindPortType(portType)
            ?? throw new InputException(
                $"No installed plugin has the port type '{portType}'. "
                    + Words.Suggest(portType, run.Plan.Catalog.PortTypes, "Install its plugin, or give its folder with --plugins.")
            );
        return type.GetMethod("FromArrays", BindingFlags.Public | BindingFlags.Static)
            ?.CreateDelegate<Func<IReadOnlyDictionary<string, NdArray>, IMessage>>()
            ?? throw new InputException(
                $"The port type '{portType}' cannot be read from arrays. Its author can add that with IStorable<T>."
            );
    }
}
