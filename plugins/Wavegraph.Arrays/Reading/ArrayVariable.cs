namespace Wavegraph.Arrays.Reading;

/// <summary>An array of a file, or all the elements of a cell, which then have <c>{}</c> in their name.</summary>
internal sealed record ArrayVariable(string Name, StoredArray First, long Count, double StatedBytes)
{
    public override string ToString() => $"{Name} ({(Count > 1 ? $"{Count} arrays, the first " : "")}{First})";
}
