namespace Wavegraph.Formats;

/// <summary>A node that reads what --input names.</summary>
public abstract class InputNode : Node, IDisposable
{
    /// <summary>The file, folder or live address to read.</summary>
    [Parameter(IsPath = true, Option = "input")]
    public string? Input { get; init; }

    /// <summary>A site.json that stands in for the input's own, or that serves a lone capture.</summary>
    [Parameter(IsPath = true, Option = "site")]
    public string? Site { get; init; }

    /// <summary>A table of times and places, as motion capture exports it, or of a route's x,y, that stands in for the input's own truth.</summary>
    [Parameter(IsPath = true, Option = "truth")]
    public string? TruthFile { get; init; }

    /// <summary>What is read when no input is given, usually a simulated scene.</summary>
    [Parameter(IsPath = true)]
    public string? Example { get; init; }

    /// <summary>Added to the input's times and to its truth's, to line it up with another input.</summary>
    [Parameter(Unit = "s", Option = "offset")]
    public double TimeOffset { get; init; }

    /// <inheritdoc/>
    protected override double TimeShift => TimeOffset;

    /// <summary>The input, once it is open.</summary>
    protected OpenedInput? Opened { get; private set; }

    /// <inheritdoc/>
    public void Dispose()
    {
        (Opened as IDisposable)?.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>The input, or else the example, which the run's summary then says.</summary>
    protected string ChoosePath()
    {
        var path = Input ?? Example ?? throw new InputException("The graph has no example to run on. Give --input PATH.");
        if (Input is null)
            Context.Note($"No --input was given, so this ran on the example {Path.GetFileName(path)}.");
        return path;
    }

    /// <summary>Opens an input, which is closed with the node, and reports its format.</summary>
    protected OpenedInput OpenInput(string path) => Adopt(Readers.Open(path, Site, Context));

    /// <summary>Takes an input that the node has opened itself, which is closed with the node, and reports its format.</summary>
    protected OpenedInput Adopt(OpenedInput input)
    {
        Opened = input;
        Context.Report("format", Opened.Format);
        return Opened;
    }

    /// <summary>A feed of the open input, which says so if it is simulated. The run's report then does too.</summary>
    protected Feed<T> WithOrigin<T>(Feed<T> feed)
        where T : class, IMessage
    {
        if (Opened?.Format != "scene" && !feed.Header.Facts.GetValueOrDefault(Facts.Simulated))
            return feed;
        Context.Report("origin", Facts.Simulated);
        return feed with { Header = feed.Header.WithFact(Facts.Simulated) };
    }

    /// <summary>The open input's own frames, or those that its packets make.</summary>
    protected Feed<CsiFrame>? ReadFrames(string path) => Readers.Frames(Opened!, path, Site, Context);
}
