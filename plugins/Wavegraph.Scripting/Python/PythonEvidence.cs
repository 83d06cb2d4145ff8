using Wavegraph.Formats;

namespace Wavegraph.Scripting.Python;

/// <summary>Gives evidence from your Python function, which says how well each of many places explains a message.</summary>
/// <remarks>
/// The script defines likelihood(message, x, y), perhaps with vx, vy and time, and returns each state's natural log-likelihood, or
/// None where the sensor saw nothing. It runs as that of script.python does, and is called whenever a tracker asks.
/// </remarks>
[Node("evidence.python", RunsScripts = true, Prompt = true)]
public sealed class PythonEvidence : ScriptNode
{
    // Trackers and probes ask from their own threads.
    private readonly Lock turn = new();
    private bool usesVelocity;

    /// <summary>What the sensor measured, of any type that can be saved.</summary>
    public Input<IMessage> In { get; } = new();

    /// <summary>The evidence of each message.</summary>
    public Output<Evidence> Out { get; } = new();

    /// <summary>The function to call.</summary>
    [Parameter]
    public string Function { get; init; } = "likelihood";

    protected override void Open()
    {
        foreach (var answer in Start(Function, [In.Header], []))
            usesVelocity = (bool)answer.Head["usesVelocity"]!;
        Out.Header = In.Header with { Axes = [] };
        In.OnMessage(message =>
        {
            var block = WireCodec.Encode(message, Time, In.Header);
            Out.Send(Ask(block, []) is null ? Evidence.Nothing : new Asked(this, block) { UsesVelocity = usesVelocity });
        });
    }

    /// <summary>The log-likelihoods of states [(x, y, vx, vy), state], or null if the script finds nothing in the message.</summary>
    private NdArray? Ask(WireBlock message, ReadOnlySpan<float> states)
    {
        var arrays = new Dictionary<string, NdArray>(message.Arrays) { [".states"] = NdArray.Of(states, 4, states.Length / 4) };
        lock (turn)
        {
            // After a change in the editor, a tracker may still hold what this node's earlier self sent.
            return Python!.IsDisposed ? null
                : Python.Ask(new(message.Head, arrays)).ToList() is [var answer] ? answer.Arrays["logs"]
                : null;
        }
    }

    private sealed class Asked(PythonEvidence node, WireBlock message) : Evidence
    {
        public override long Bytes { get; } = 256 + message.Arrays.Values.Sum(array => (long)array.Data.Length);

        public override void AddTo(States states, Span<float> sums)
        {
            if (node.Ask(message, [.. states.X, .. states.Y, .. states.Vx, .. states.Vy]) is not { } logs)
                return;
            var values = logs.As<float>();
            for (var i = 0; i < values.Length; i++)
                sums[i] += values[i];
        }
    }
}
