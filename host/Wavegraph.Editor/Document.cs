using System.Text;
using Wavegraph.Runtime.Graphs;
using Wavegraph.Runtime.Storage;

namespace Wavegraph.Editor;

/// <summary>One JSON file as it is being edited. Undo restores the earlier text, so it is exact.</summary>
internal sealed class Document
{
    private readonly Stack<(string Text, long Step)> past = new(),
        future = new();
    private readonly Steps steps;
    private Encoding encoding = new UTF8Encoding(false);
    private string? onDisk;
    private string baseline;

    /// <param name="path">Where it is, or will be, saved.</param>
    /// <param name="text">What it starts with where there is no such file.</param>
    /// <param name="steps">Shared by the documents whose changes are undone in one order.</param>
    public Document(string path, string text, Steps? steps = null)
    {
        (Path, this.steps) = (path, steps ?? new());
        Text = baseline = (onDisk = ReadDisk()) ?? text;
    }

    public string Id { get; } = Guid.NewGuid().ToString("N")[..12];

    public string Path { get; private set; }

    public string Text { get; private set; }

    /// <summary>Rises with every change, so that a page can tell when another has edited.</summary>
    public int Revision { get; private set; }

    public bool IsEdited => Text != baseline;

    public bool IsOnDisk => onDisk is not null;

    /// <summary>For a copy of a shipped part: the node that uses it once it is edited, and the type which that node has until then.</summary>
    public (Document Graph, string Node, string Type)? Borrower { get; set; }

    /// <summary>Once it has been on the canvas: itself, and the subgraphs that were stepped into from it. They share its undo.</summary>
    public HashSet<Document> Visited { get; } = [];

    /// <summary>The file of unsaved work that it was restored from, which goes once that is saved.</summary>
    public string? RestoredFrom { get; set; }

    public bool IsSaved => IsOnDisk && !IsEdited;

    public bool CanUndo => past.Count > 0;

    public bool CanRedo => future.Count > 0;

    public long? StepToUndo => CanUndo ? past.Peek().Step : null;

    public long? StepToRedo => CanRedo ? future.Peek().Step : null;

    public bool ChangedOnDisk => ReadDisk() is { } now && now != onDisk;

    /// <summary>Places of the nodes that the file gives none, kept so that they do not jump at every edit.</summary>
    public Dictionary<string, (double X, double Y)> Places { get; } = [];

    /// <summary>Makes a change. Changes in a row with one gesture, as in typing a value, are undone together.</summary>
    public void Change(string text, string? gesture = null)
    {
        if (text != Text)
            Take(text, steps.Next(gesture is null ? null : Id + gesture));
    }

    /// <summary>Makes a change that is undone together with the last one, which was made in another document.</summary>
    public void ChangeAlong(string text)
    {
        if (text != Text)
            Take(text, steps.Current);
    }

    /// <summary>The text from before a gesture that is still under way. Starting from it, no value on the way leaves a trace.</summary>
    public string TextBefore(string? gesture) => gesture is not null && CanUndo && steps.Continues(Id + gesture) ? past.Peek().Text : Text;

    public void ForgetFuture() => future.Clear();

    /// <summary>Follows the file on disk as far as that loses nothing. A file that has gone leaves the text unsaved.</summary>
    public void Watch()
    {
        if (IsOnDisk && !File.Exists(Path))
            (onDisk, baseline, Revision) = (null, "", Revision + 1);
        else if (!IsEdited && !CanRedo && ChangedOnDisk)
            Reload();
    }

    public void Undo() => Travel(past, future);

    public void Redo() => Travel(future, past);

    /// <summary>Takes the file's text, as a change that can be undone. What could be redone can then be reached by undoing.</summary>
    public void Reload()
    {
        while (CanRedo)
            Redo();
        Change(baseline = (onDisk = ReadDisk()) ?? Text);
        Revision++;
    }

    /// <summary>Throws if saving under this path would overwrite what the editor has not seen.</summary>
    public void DemandRoomAt(string path)
    {
        if (path == Path ? ChangedOnDisk : System.IO.Path.Exists(path))
            throw new InputException(
                path == Path
                    ? $"{System.IO.Path.GetFileName(path)} has changed on disk and was not overwritten. Choose at the top which version to keep."
                    : $"{path} exists and was not overwritten. Save under another name."
            );
        if (path == Path && onDisk?.Contains('\uFFFD') == true)
            throw new InputException(
                $"{path} has letters that are not UTF-8, and saving over it would lose them. Save under another name."
            );
    }

    public void Save(string path)
    {
        Write(path, Text);
        ForgetRestored();
        (Path, onDisk, baseline) = (path, Text, Text);
        steps.EndGesture();
        Revision++;
    }

    public void ForgetRestored()
    {
        if (RestoredFrom is not null)
            File.Delete(RestoredFrom);
        RestoredFrom = null;
    }

    /// <summary>Writes a text whole or not at all, in this document's encoding.</summary>
    public void Write(string path, string text)
    {
        WholeFile.Write(Links.Follow(path), file =>
        {
            file.Write([.. encoding.Preamble, .. encoding.GetBytes(text)]);
            file.Flush(flushToDisk: true);
        });
    }

    private void Take(string text, long step)
    {
        if (StepToUndo != step)
            past.Push((Text, step));
        future.Clear();
        Text = text;
        Revision++;
    }

    private void Travel(Stack<(string Text, long Step)> from, Stack<(string Text, long Step)> to)
    {
        if (!from.TryPop(out var other))
            return;
        to.Push((Text, other.Step));
        Text = other.Text;
        steps.EndGesture();
        Revision++;
    }

    private string? ReadDisk()
    {
        if (!File.Exists(Path))
            return null;
        if (new FileInfo(Path).Length > WrittenJson.MostBytes)
            throw new InputException(
                $"{Path} is larger than {WrittenJson.MostBytes >> 20} MB, so it is no graph or site. Choose another file."
            );
        using var reader = new StreamReader(Path, new UTF8Encoding(false));
        var text = reader.ReadToEnd();
        encoding = reader.CurrentEncoding;
        return text;
    }
}
