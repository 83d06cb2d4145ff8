using System.Text.Json.Nodes;
using Wavegraph.Formats;

namespace Wavegraph.Scripting.Python;

/// <summary>Runs your Python function on each message, which it gets as a dict of NumPy arrays.</summary>
/// <remarks>
/// The script defines process(message, time), and may define start(header) and finish(). It runs in a child process, with your
/// rights and only with your consent. The interpreter is the one that PYTHON names, or python3, and needs NumPy.
/// </remarks>
[Node("script.python", RunsScripts = true)]
public sealed class PythonScript : ScriptNode
{
    private const string Main = "out";

    private readonly Dictionary<string, (Output<IMessage> Port, Func<IReadOnlyDictionary<string, NdArray>, IMessage> Decode)> ports = [];

    /// <summary>Any streams. A function with the keyword 'input' is told the number of each message's wire.</summary>
    public Inputs<IMessage> In { get; } = new();

    /// <summary>What the script returns without naming an output.</summary>
    public Output<IMessage> Out { get; } = new();

    /// <summary>The function to call for each message.</summary>
    [Parameter]
    public string Function { get; init; } = "process";

    /// <summary>The port type that it returns, such as frames, spectra, detections or tracks. Without it, the one that comes in first.</summary>
    [Parameter]
    public string? Gives { get; init; }

    /// <summary>More outputs, each as NAME=PORT-TYPE. The script sends on one by returning (NAME, message).</summary>
    [Parameter(NamesOutputs = true)]
    public IReadOnlyList<string> Outputs { get; init; } = [];

    protected override void Open()
    {
        Offer(Main, Out, Gives ?? In.Header.PortType ?? throw new InputException("The input's port type is unknown. Set 'gives'."));
        foreach (var parts in Outputs.Select(output => output.Split('=', StringSplitOptions.TrimEntries)))
            Offer(parts[0], AddedOutputs.GetValueOrDefault(parts[0]) ?? throw new InputException("It would have other outputs."), parts[1]);
        var gives = new JsonObject(ports.Select(port => KeyValuePair.Create(port.Key, (JsonNode?)port.Value.Port.Header.PortType)));
        foreach (var answer in Start(Function, In.Select(input => input.Header), new() { ["gives"] = gives }))
        {
            // The parts stay the objects that they were, and so can still be drawn.
            var (port, changed) = (
                ports[$"{answer.Head["output"]}"].Port,
                Checked("a header", () => WireCodec.DecodeHeader(answer, Script))
            );
            port.Header = port.Header with { Rate = changed.Rate, Axes = changed.Axes, Facts = changed.Facts };
        }

        In.OnMessage(Process);
    }

    protected override void Finish() => Relay(new(new() { ["finish"] = true, [WireCodec.Time] = Time }));

    private static T Checked<T>(string what, Func<T> decode)
    {
        try
        {
            return decode();
        }
        catch (InvalidDataException error)
        {
            throw new InputException($"The script gave {what} that cannot be used ({error.Message}). See docs/python.md.", error);
        }
    }

    private void Offer(string name, Output<IMessage> port, string type)
    {
        port.Header = type == In.Header.PortType ? In.Header : In.Header with { PortType = type, Axes = [] };
        ports[name] = (port, Context.Decoder(type));
    }

    private void Process(int input, IMessage message)
    {
        var request = WireCodec.Encode(message, Time, In[input].Header);
        request.Head["input"] = input;
        Relay(request);
    }

    private void Relay(WireBlock request)
    {
        foreach (var answer in Python!.Ask(request))
        {
            var (port, decode) = ports[$"{answer.Head["output"]}"];
            var (time, message) = Checked(port.Header.PortType!, () => WireCodec.Decode(answer, decode));
            port.Send(message, time);
        }
    }
}
