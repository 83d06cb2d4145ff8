using System.Text;
using Wavegraph.Runtime.Graphs;
using Wavegraph.Runtime.Storage;

namespace Wavegraph.Editor;

/// <summary>One graph file as it is being edited. Undo restores the earlier text, so it is exact.</summary>
internal sealed class Document
{
    private readonly Stack<string> past = new(),
        future = new();
    private Encoding encoding = new UTF8Encoding(false);
    private string? onDisk;
    private string baseline;
    private string? lastGesture;

    /// <param name="path">Where it is, or will be, saved.</param>
    /// <param name="text">What it starts with where there is no such file.</param>
    public Document(string path, string text)
    {
        Path = path;
        Text = baseline = (onDisk = ReadDisk()) ?? text;
    }

    public string Id { get; } = Guid.NewGuid().ToString("N")[..12];

    public string Path { get; private set; }

    public string Text { get; private set; }

    /// <summary>Rises with every change, so that a page can tell when another has edited.</summary>
    public int Revision { get; private set; }

    public bool IsEdited => Text != baseline;

    public bool IsOnDisk => onDisk is not null;

    /// <summary>For a copy of a shipped part that is not yet edited: the graph and the node that will use it once it is.</summary>
    public (Document Graph, string Node)? Borrower { get; set; }

    public bool IsBorrowed => Borrower is not null;

    /// <summary>The file of unsaved work that it was restored from, which goes once that is saved.</summary>
    public string? RestoredFrom { get; set; }

    public bool CanUndo => past.Count > 0;

    public bool CanRedo => future.Count > 0;

    public bool ChangedOnDisk => ReadDisk() is { } now && now != onDisk;

    /// <summary>Places of the nodes that the file gives none, kept so that they do not jump at every edit.</summary>
    public Dictionary<string, (double X, double Y)> Places { get; } = [];

    /// <summary>Makes a change. Changes in a row with one gesture, as in typing a value, are undone together.</summary>
    public void Change(string text, string? gesture = null)
    {
        if (text == Text)
            return;
        if (gesture is null || gesture != lastGesture)
            past.Push(Text);
        future.Clear();
        (Text, lastGesture) = (text, gesture);
        Revision++;
    }

    /// <summary>Makes the next change a step of its own, whatever its gesture.</summary>
    public void EndGesture() => lastGesture = null;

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
                $"{path} {(path == Path ? "has changed on disk" : "exists")} and was not overwritten. Save under another name{(path == Path ? ", or choose which to keep" : "")}."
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
        (Path, onDisk, baseline, lastGesture) = (path, Text, Text, null);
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

    private void Travel(Stack<string> from, Stack<string> to)
    {
        if (!from.TryPop(out var text))
            return;
        to.Push(Text);
        (Text, lastGesture) = (text, null);
        Revision++;
    }

    private string? ReadDisk()
    {
        if (!File.Exists(Path))
            return null;
        if (new FileInfo(Path).Length > WrittenJson.MostBytes)
            throw new InputException($"{Path} is larger than {WrittenJson.MostBytes >> 20} MB, so it is no graph. Choose another file.");
        using var reader = new StreamReader(Path, new UTF8Encoding(false));
        var text = reader.ReadToEnd();
        encoding = reader.CurrentEncoding;
        return text;
    }
}
