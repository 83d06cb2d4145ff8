using System.Text.RegularExpressions;
using Newtonsoft.Json.Linq;
using Wavegraph.Runtime.Execution;
using Wavegraph.Runtime.Plugins;

namespace Wavegraph.Tests.Robustness;

/// <summary>Every node of the catalogue, whoever wrote it, gives a finite result or a clear error on odd input.</summary>
public sealed partial class CatalogueTests : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    private readonly Scratch scratch = new();
    private Broker? broker;
    private int runs;

    public static TheoryData<string> NodesWithInputs => Types(kind => kind.Description.Inputs.Count > 0);

    // A source that only listens has no file to be given. Its own tests send it garbage.
    public static TheoryData<string> SourcesOfFiles =>
        Types(kind => kind.Description is { Inputs: [] } node && node.Parameter("address") is null && node.Parameters.Any(p => p.IsPath));

    public void Dispose()
    {
        broker?.Dispose();
        scratch.Dispose();
    }

    [Theory]
    [MemberData(nameof(NodesWithInputs))]
    public async Task A_node_gives_a_finite_result_or_a_clear_error_on_odd_streams(string type)
    {
        var rig = await FirstThatRuns(NodeRig.Catalog.Find(type)!);

        var faults = new List<string>();
        string?[] oddPorts = rig.Headers.Count > 1 ? [null, .. rig.Headers.Keys] : [null];
        foreach (var (oddity, odd) in Enum.GetValues<Oddity>().SelectMany(oddity => oddPorts.Select(port => (oddity, port))))
        {
            if (await Fault(rig, port => port == (odd ?? port) ? oddity : Oddity.None) is { } fault)
                faults.Add($"{type}, {oddity} on {odd ?? "every input"}: {fault}");
        }

        Assert.True(faults.Count == 0, string.Join('\n', faults));
    }

    [Theory]
    [MemberData(nameof(SourcesOfFiles))]
    public async Task A_source_gives_a_finite_result_or_a_clear_error_on_odd_files(string type)
    {
        var kind = NodeRig.Catalog.Find(type)!;
        var site = scratch.Write("site.json", File.ReadAllText(Repository.PathOf("graphs/scenes/ring-site.json")));
        string[] files =
        [
            scratch.Write("empty", ""),
            scratch.Write("zeros", new byte[1 << 16]),
            scratch.Write("ones", [.. Enumerable.Repeat(byte.MaxValue, 1 << 16)]),
            scratch.Write("nan.csv", "time,id,x,y\n0,1,NaN,NaN\n1,1,NaN,1\nNaN,1,1,1\n"),
            scratch.Write("huge.csv", "time,id,x,y\n0,1,1e300,1e999\n1e300,1,1e300,1\n"),
            scratch.Write("backwards.csv", "time,id,x,y\n2,1,1,1\n1,1,1,1\n0,1,1,1\n"),
        ];

        foreach (var file in files)
        {
            Dictionary<string, JToken> paths = new() { ["site"] = site, [kind.Description.Parameters.First(p => p.IsPath).Name] = file };
            var fault = await Fault(new(kind, paths, []), _ => Oddity.None);
            Assert.True(fault is null, $"{type}, {Path.GetFileName(file)}: {fault}");
        }
    }

    private static TheoryData<string> Types(Func<NodeKind, bool> filter) =>
        [.. NodeRig.Catalog.Kinds.Where(filter).Select(kind => kind.Description.Type)];

    [GeneratedRegex(@"\b(NaN|Infinity)\b|∞")]
    private static partial Regex NotFinite();

    // A node that refused every stream for its header alone, or that sent nothing, would pass untried.
    private async Task<NodeRig> FirstThatRuns(NodeKind kind)
    {
        var refusals = new HashSet<string>();
        var given = WhatOnlyAUserCanGive(kind);
        foreach (var candidate in NodeRig.Candidates(kind))
        {
            var rig = candidate with { Parameters = given.UnionBy(candidate.Parameters, pair => pair.Key).ToDictionary() };
            try
            {
                if (await Run(rig, _ => Oddity.None) is [_, ..] || kind.Description.Outputs.Count == 0)
                    return rig;
                refusals.Add("It sent nothing.");
            }
            catch (NodeFailedException error) when (error.InnerException is InputException)
            {
                refusals.Add(error.Message);
            }
        }

        throw new InvalidOperationException($"Use {kind.Description.Type} in a shipped graph. It says:\n{string.Join('\n', refusals)}");
    }

    private Dictionary<string, JToken> WhatOnlyAUserCanGive(NodeKind kind)
    {
        var given = new Dictionary<string, JToken>();
        if (kind.Description.Parameter("address") is not null)
        {
            Assert.SkipWhen(Broker.Program is null, "Needs mosquitto.");
            given["address"] = (broker = new()).Address("odd");
        }

        if (kind.Description.RunsScripts)
        {
            Needs.Python();
            given["script"] = scratch.Write(
                "same.py",
                "def process(message, time):\n    return message\ndef likelihood(message, x, y):\n    return -x * x\n"
            );
        }

        return given;
    }

    private async Task<string?> Fault(NodeRig rig, Func<string, Oddity> oddityOf)
    {
        try
        {
            var sent = await Run(rig, oddityOf);
            return sent.Find(message => !Finiteness.Holds(message.Value)) is { Value: { } value } first
                ? $"it sent a {value.GetType().Name} that is not finite at {first.Time} s"
                : Directory
                    .GetFiles(scratch[$"{runs}"], "*.csv")
                    .Where(file => NotFinite().IsMatch(File.ReadAllText(file)))
                    .Select(file => $"it wrote numbers that are not finite to {Path.GetFileName(file)}")
                    .FirstOrDefault();
        }
        catch (NodeFailedException error)
        {
            // The runtime itself stops a stream whose time runs backwards, before any node sees it.
            var isClear =
                error.InnerException is InputException
                || (rig.Headers.ContainsKey(error.Node) && error.Message.Contains("never decrease", StringComparison.Ordinal));
            return isClear ? null : $"{error.InnerException}";
        }
    }

    private Task<List<Timed<IMessage>>> Run(NodeRig rig, Func<string, Oddity> oddityOf)
    {
        var folder = scratch[$"{++runs}"];
        return Task.Run(() => rig.Run(oddityOf, folder)).WaitAsync(Patience);
    }
}
