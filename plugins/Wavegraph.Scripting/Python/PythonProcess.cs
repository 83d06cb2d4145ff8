using System.ComponentModel;
using System.Diagnostics;
using Wavegraph.Formats;

namespace Wavegraph.Scripting.Python;

/// <summary>An interpreter that runs worker.py. It has one request at a time, which keeps the order and makes the graph wait.</summary>
internal sealed class PythonProcess : IDisposable
{
    private static readonly TimeSpan TimeToExit = TimeSpan.FromSeconds(2);

    private readonly Process process;
    private readonly BufferedStream answers;
    private volatile bool wasStopped;

    public PythonProcess()
    {
        var interpreter =
            Environment.GetEnvironmentVariable("PYTHON") is { Length: > 0 } chosen ? chosen
            : OperatingSystem.IsWindows() ? "python"
            : "python3";
        using var worker = new StreamReader(typeof(PythonProcess).Assembly.GetManifestResourceStream("worker.py")!);
        try
        {
            process = Process.Start(
                new ProcessStartInfo(OnPath(interpreter), ["-c", worker.ReadToEnd()])
                {
                    RedirectStandardInput = true,
                    RedirectStandardOutput = true,
                }
            )!;
        }
        catch (Win32Exception error)
        {
            throw new InputException($"{interpreter} cannot be started. Install Python with NumPy, or set PYTHON to its path.", error);
        }

        answers = new(process.StandardOutput.BaseStream, 1 << 16);
    }

    public bool IsDisposed { get; private set; }

    /// <summary>Sends a request, and gives the blocks of its answer. What went wrong in Python is thrown.</summary>
    public IEnumerable<WireBlock> Ask(WireBlock request)
    {
        for (var answer = Exchange(request); !answer.Head.ContainsKey("done"); answer = Exchange(null))
        {
            if (answer.Head["mistake"] is { } mistake)
                throw new InputException($"{mistake}");
            yield return answer.Head["traceback"] is { } traceback ? throw new ScriptException($"{traceback}") : answer;
        }
    }

    /// <summary>Until the result is disposed, ends the interpreter when the run is stopped, so that a script which hangs lets it go.</summary>
    public Timer EndWhenStopped(NodeContext context) =>
        new(
            _ =>
            {
                lock (answers)
                {
                    if (!IsDisposed && (wasStopped = context.IsStopping))
                        process.Kill(entireProcessTree: true);
                }
            },
            null,
            TimeToExit,
            TimeToExit / 10
        );

    public void Dispose()
    {
        lock (answers)
            IsDisposed = true;
        try
        {
            process.StandardInput.Close();
        }
        catch (IOException)
        {
            // It has ended already.
        }

        if (!process.WaitForExit(TimeToExit))
            process.Kill(entireProcessTree: true);
        process.Dispose();
    }

    // Process.Start would try the current folder first, which may be one that came with a graph.
    private static string OnPath(string program) =>
        program != Path.GetFileName(program)
            ? program
            : (Environment.GetEnvironmentVariable("PATH") ?? "")
                .Split(Path.PathSeparator)
                .SelectMany(folder => new[] { Path.Combine(folder, program), Path.Combine(folder, program + ".exe") })
                .FirstOrDefault(File.Exists)
                ?? throw new Win32Exception();

    private WireBlock Exchange(WireBlock? request)
    {
        try
        {
            if (request is not null)
            {
                process.StandardInput.BaseStream.Write(request.ToBytes());
                process.StandardInput.BaseStream.Flush();
            }

            return WireBlock.Read(answers) ?? throw new EndOfStreamException();
        }
        catch (Exception error) when (error is IOException or InvalidDataException)
        {
            if (wasStopped)
                throw new InputException(
                    "The script was still loading when the run was stopped. See whether it waits or loops at its top or in start()."
                );
            var what = process.WaitForExit(TimeToExit) ? $"ended with the exit code {process.ExitCode}" : "gave no proper answer";
            throw new ScriptException($"{process.StartInfo.FileName} {what}. What it printed is above. It must be Python 3.9 or later.");
        }
    }

    // An IOException, for which the tool offers no stack trace of its own code.
    private sealed class ScriptException(string message) : IOException(message);
}
