using Newtonsoft.Json.Linq;

namespace Wavegraph.Runtime.Execution;

/// <summary>New parameters that a run took up on its way, and exactly where, so that it can be repeated.</summary>
/// <param name="Seconds">How much signal had been read.</param>
/// <param name="Position">For each of the sources' wires, how many messages had been read. Its end counts as one.</param>
/// <param name="Parameters">For each node that changed, the values that did.</param>
internal sealed record ParameterChange(
    double Seconds,
    IReadOnlyDictionary<string, long> Position,
    IReadOnlyDictionary<string, JObject> Parameters
);

/// <summary>Nodes that have opened with new parameters or headers, and wait to take their earlier selves' places between two ticks.</summary>
internal sealed record Handover(IReadOnlyDictionary<string, JObject> Parameters, OrderedDictionary<Stage, NodeInstance[]> Successors);
