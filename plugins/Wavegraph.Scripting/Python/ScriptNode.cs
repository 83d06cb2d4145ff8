using System.Text.Json.Nodes;
using Wavegraph.Formats;

namespace Wavegraph.Scripting.Python;

/// <summary>A node whose work is done by a Python file, in a child process.</summary>
public abstract class ScriptNode : Node, IDisposable
{
    /// <summary>The Python file.</summary>
    [Parameter(IsPath = true)]
    public required string Script { get; init; }

    /// <summary>Keyword arguments for the script's functions, each as NAME=VALUE.</summary>
    [Parameter]
    public IReadOnlyList<string> Arguments { get; init; } = [];

    /// <summary>Files or folders that the script reads, such as a model, for the receipt to cover. The keyword 'files' gets their full paths.</summary>
    [Parameter(IsPath = true)]
    public IReadOnlyList<string> Files { get; init; } = [];

    private protected PythonProcess? Python { get; private set; }

    public void Dispose()
    {
        Python?.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>Starts the script with these keys beside the usual ones, and gives its answer.</summary>
    private protected IEnumerable<WireBlock> Start(string function, IEnumerable<StreamHeader> inputs, JsonObject request)
    {
        (request["path"], request["function"], request["seed"]) = (Script, function, (uint)Context.Seed);
        request["arguments"] = new JsonArray([.. Arguments.Select(argument => JsonValue.Create(argument))]);
        request["files"] = new JsonArray([.. Files.Select(path => JsonValue.Create(path))]);
        request["headers"] = new JsonArray([.. inputs.Select(header => WireCodec.Encode(header).Head)]);

        // Through the context, so that the receipt has the hashes of the very code that ran and of what it then found.
        using var source = new MemoryStream();
        Copy(Script, source);
        foreach (
            var path in Files.SelectMany(path =>
                Directory.Exists(path) ? Directory.GetFiles(path, "*", SearchOption.AllDirectories) : [path]
            )
        )
            Copy(path, Stream.Null);
        Python = new();
        using var watch = Python.EndWhenStopped(Context);
        return [.. Python.Ask(new(request, new Dictionary<string, NdArray> { ["source"] = NdArray.Of<byte>(source.ToArray()) }))];
    }

    private void Copy(string path, Stream to)
    {
        using var file = Context.OpenFile(path);
        file.CopyTo(to);
    }
}
