namespace Wavegraph.Editor;

/// <summary>Undo over documents that are edited as one thing: a graph with its subgraphs, or a site with its walk.</summary>
internal sealed class History(IReadOnlyCollection<Document> documents)
{
    public bool CanUndo => documents.Any(document => document.CanUndo);

    public bool CanRedo => documents.Any(document => document.CanRedo);

    /// <summary>Rises with every change to any of them.</summary>
    public int Revision => documents.Sum(document => document.Revision);

    /// <summary>Takes back the latest step, and gives the documents that it had changed.</summary>
    public List<Document> Undo()
    {
        var step = documents.Max(document => document.StepToUndo);
        var changed = documents.Where(document => document.CanUndo && document.StepToUndo == step).ToList();
        changed.ForEach(document => document.Undo());
        return changed;
    }

    public List<Document> Redo()
    {
        var step = documents.Min(document => document.StepToRedo);
        var changed = documents.Where(document => document.CanRedo && document.StepToRedo == step).ToList();
        changed.ForEach(document => document.Redo());
        return changed;
    }

    /// <summary>Carries out a new edit, after which nothing that was undone can be redone.</summary>
    public T Edit<T>(Func<T> edit)
    {
        var before = Revision;
        var result = edit();
        foreach (var document in documents.Where(_ => Revision != before))
            document.ForgetFuture();
        return result;
    }
}
