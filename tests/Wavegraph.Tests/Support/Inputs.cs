using System.Numerics;
using Wavegraph.Formats;
using Wavegraph.Runtime.Execution;
using Wavegraph.Runtime.Planning;
using Wavegraph.Runtime.Plugins;

namespace Wavegraph.Tests.Support;

public sealed record Played<T>(
    StreamHeader Header,
    List<Timed<T>> Messages,
    List<string> Warnings,
    List<string> Notes,
    Dictionary<string, long> Counts
)
    where T : class;

/// <summary>Reads inputs through the real source node and the shipped readers, and writes arrays to read.</summary>
public static class Inputs
{
    private static readonly Catalog Shipped = new([Path.Combine(Command.ToolFolder, "plugins")]);

    /// <summary>Everything on one of the source's ports.</summary>
    public static Played<T> Read<T>(string port, string path, string? site = null, params string[] settings)
        where T : class, IMessage
    {
        var options = new Dictionary<string, string> { ["input"] = path };
        if (site is not null)
            options["site"] = site;
        var plan = new Planner(Shipped, new(null)).PlanText(
            "{ 'nodes': { 'source': { 'type': 'io.source' } } }",
            "read.json",
            new() { Options = options, Settings = settings }
        );
        var sink = new Keeper();
        plan.Tap(new(plan.Nodes[0], plan.Nodes[0].Description.Output(port)!), "keep", NodeKind.Of(typeof(Keeper), () => sink));
        using var run = new GraphRun(plan, new());
        try
        {
            Task.Run(run.RunAsync).GetAwaiter().GetResult();
        }
        catch (NodeFailedException error) when (error.InnerException is InputException mistake)
        {
            throw mistake;
        }

        return new(
            sink.In.Header,
            [.. sink.Messages.Select(message => new Timed<T>(message.Time, (T)message.Value))],
            [.. run.Warnings.Select(warning => warning.Text)],
            [.. run.Notes.Select(note => note.Text)],
            run.Records[0].Counts.ToDictionary()
        );
    }

    public static Played<CsiFrame> Frames(string path, string? site = null) => Read<CsiFrame>("frames", path, site);

    public static Played<CsiPacket> Packets(string path) => Read<CsiPacket>("packets", path);

    public static byte[] Npy(NdArray array)
    {
        using var file = new MemoryStream();
        new NpyHeader(array.ElementType, array.Shape).Write(file);
        file.Write(array.Data.Span);
        return file.ToArray();
    }

    public static byte[] Npy(int frames, int links, int subcarriers, Func<int, int, int, Complex> value)
    {
        var all = CsiFrame.Create(frames * links, subcarriers, (row, subcarrier) => value(row / links, row % links, subcarrier));
        return Npy(NdArray.OfComplex(all.Real, all.Imaginary, frames, links, subcarriers));
    }

    [Node("test.keeper")]
    public sealed class Keeper : Sink<IMessage>
    {
        public List<Timed<IMessage>> Messages { get; } = [];

        protected override void Process(IMessage message) => Messages.Add(new(Time, message));
    }
}
