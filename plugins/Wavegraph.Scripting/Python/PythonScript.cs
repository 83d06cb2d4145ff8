using System.Text.Json.Nodes;
using Wavegraph.Formats;

namespace Wavegraph.Scripting.Python;

/// <summary>Runs your Python function on each message, which it gets as a dict of NumPy arrays.</summary>
/// <remarks>
/// The script defines process(message, time), and may define start(header) and finish(). It runs in a child process, with your
/// rights and only with your consent. The interpreter is the one that PYTHON names, or python3, and needs NumPy.
/// </remarks>
[Node("script.python", RunsScripts = true)]
public sealed class PythonScript : Transform<IMessage, IMessage>, IDisposable
{
    private PythonProcess? python;
    private Func<IReadOnlyDictionary<string, NdArray>, IMessage> decoder = null!;

    /// <summary>The Python file.</summary>
    [Parameter(IsPath = true)]
    public required string Script { get; init; }

    /// <summary>The function to call for each message.</summary>
    [Parameter]
    public string Function { get; init; } = "process";

    /// <summary>The port type that it returns, such as frames, spectra, detections or tracks. Without it, the one that comes in.</summary>
    [Parameter]
    public string? Gives { get; init; }

    /// <summary>Keyword arguments for the script's functions, each as NAME=VALUE.</summary>
    [Parameter]
    public IReadOnlyList<string> Arguments { get; init; } = [];

    public void Dispose() => python?.Dispose();

    protected override StreamHeader Open(StreamHeader input)
    {
        var gives = Gives ?? input.PortType ?? throw new InputException("The input's port type is unknown. Set 'gives'.");
        decoder = Context.Decoder(gives);
        var header = gives == input.PortType ? input : input with { PortType = gives, Axes = [] };
        var request = new JsonObject
        {
            ["path"] = Script,
            ["function"] = Function,
            ["arguments"] = new JsonArray([.. Arguments.Select(argument => JsonValue.Create(argument))]),
            ["seed"] = (uint)Context.Seed,
            ["gives"] = gives,
            ["header"] = WireCodec.Encode(input).Head,
        };
        var source = new Dictionary<string, NdArray> { ["source"] = NdArray.Of<byte>(ReadScript()) };
        python = new();
        foreach (var answer in python.Ask(new(request, source)))
        {
            // The parts stay the objects that they were, and so can still be drawn.
            var changed = Checked("a header", () => WireCodec.DecodeHeader(answer, Script));
            header = header with { Rate = changed.Rate, Axes = changed.Axes, Facts = changed.Facts };
        }

        return header;
    }

    protected override void Process(IMessage message, Output<IMessage> output) => Relay(WireCodec.Encode(message, Time, In.Header));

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

    // Through the context, so that the receipt has the hash of the very code that ran.
    private byte[] ReadScript()
    {
        using var file = Context.OpenFile(Script);
        using var copy = new MemoryStream();
        file.CopyTo(copy);
        return copy.ToArray();
    }

    private void Relay(WireBlock request)
    {
        foreach (var answer in python!.Ask(request))
        {
            var (time, message) = Checked(Out.Header.PortType!, () => WireCodec.Decode(answer, decoder));
            Out.Send(message, time);
        }
    }
}
