namespace Wavegraph;

/// <summary>What a run offers one node. Everything but <see cref="Random"/> may be used from any thread.</summary>
public abstract class NodeContext
{
    private protected NodeContext() { }

    /// <summary>The node's name in its graph.</summary>
    public abstract string Name { get; }

    /// <summary>A seed made from the run's seed and the node's name, for a generator of the node's own.</summary>
    public abstract ulong Seed { get; }

    /// <summary>Random numbers from <see cref="Seed"/>.</summary>
    public abstract Random Random { get; }

    /// <summary>Whether the run has been asked to stop. A node that waits for the outside world gives up then.</summary>
    public abstract bool IsStopping { get; }

    /// <summary>The installed graphs that say what they need of an input, by name.</summary>
    public abstract IEnumerable<GraphNeeds> Graphs { get; }

    /// <summary>Tells whoever watches a live run what has just happened, such as that it listens. Nothing keeps the line.</summary>
    public abstract void Announce(string message);

    /// <summary>Tells the user that the result may be wrong, and why. The same text is shown once.</summary>
    public abstract void Warn(string message);

    /// <summary>Adds a line to the run's closing summary.</summary>
    public abstract void Note(string message);

    /// <summary>Adds to one of the node's counters in the receipt, such as <c>damagedRecords</c>.</summary>
    public abstract void Count(string name, long amount = 1);

    /// <summary>Records a figure of the whole run, such as <c>rmse</c>, for the receipt and for commands that print results.</summary>
    public abstract void Report(string name, double value, string unit);

    /// <summary>Records a figure, perhaps with what it means and which way is good.</summary>
    public abstract void Report(string name, double value, string unit = "", Meaning? meaning = null);

    /// <summary>Records a finding of the whole run that is text, such as <c>format</c>.</summary>
    public abstract void Report(string name, string value);

    /// <summary>Records a finding of the whole run that is yes or no.</summary>
    public abstract void Report(string name, bool value);

    /// <summary>Records a yes or no with what it means and which is good.</summary>
    public abstract void Report(string name, bool value, Meaning meaning);

    /// <summary>Says how far a source has come, from 0 to 1. One that reads through <see cref="OpenFile"/> need not.</summary>
    public abstract void Progress(double share);

    /// <summary>Opens an input file, whose hash goes into the receipt. The stream is not buffered: read it in large pieces.</summary>
    public abstract Stream OpenFile(string path);

    /// <summary>Creates a file that appears in the output folder, under this relative name, only if the run succeeds.</summary>
    /// <remarks>Call it while the node opens, so that a run which would replace a file of the user's is refused before it starts.</remarks>
    public abstract Stream CreateFile(string name);

    /// <summary>
    /// Creates a file in the output folder that is there at once and outlasts a failed or killed run, for a format that can be
    /// cut anywhere. It is not buffered. It replaces nothing: a name that is taken gets a number.
    /// </summary>
    public abstract Stream CreateJournal(string name);

    /// <summary>Creates a file for a run that may last for weeks. Where the user has set a disk budget, it goes in pieces that each start with the head.</summary>
    /// <param name="name">Its name in the output folder.</param>
    /// <param name="head">What comes before the records, such as a table's headings.</param>
    /// <param name="isResult">
    /// A result is otherwise as from <see cref="CreateFile"/>, with a copy on the disk while a live run lasts. Anything else is a journal.
    /// </param>
    public abstract Log CreateLog(string name, byte[] head, bool isResult = true);

    /// <summary>Creates a scratch file beside the outputs, which is deleted when it is closed.</summary>
    public abstract Stream CreateScratchFile();

    /// <summary>Creates the queue through which a live source's own thread hands over what arrives.</summary>
    /// <param name="capacity">How many items may wait.</param>
    /// <param name="whenFull">What to drop beyond that. The receipt counts the drops.</param>
    public abstract LiveBuffer<T> CreateLiveBuffer<T>(int capacity, Overflow whenFull)
        where T : class;

    /// <summary>What the installed plugins offer for a contract, in a fixed order. A plugin loads only when the sequence reaches it.</summary>
    public abstract IEnumerable<T> Extensions<T>()
        where T : class;

    /// <summary>The <see cref="IStorable{TSelf}.FromArrays"/> of the installed port type with this name.</summary>
    public abstract Func<IReadOnlyDictionary<string, NdArray>, IMessage> Decoder(string portType);
}
