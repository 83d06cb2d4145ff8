namespace Wavegraph.Numerics;

/// <summary>
/// How a block of samples on two even axes becomes snapshots: every sub-block of one size is a snapshot, which tells apart paths
/// that keep in step. A sub-block as large as the block means no smoothing.
/// </summary>
/// <param name="Rows">The block's rows.</param>
/// <param name="Columns">The block's columns.</param>
/// <param name="SubRows">A sub-block's rows.</param>
/// <param name="SubColumns">A sub-block's columns.</param>
/// <param name="ForwardBackward">Whether each sub-block also counts reversed and conjugated.</param>
public readonly record struct Smoothing(int Rows, int Columns, int SubRows, int SubColumns, bool ForwardBackward = false)
{
    /// <summary>The values in a snapshot, [row, column].</summary>
    public int Length => SubRows * SubColumns;

    /// <summary>The snapshots that one block gives.</summary>
    public int SnapshotsPerBlock => (Rows - SubRows + 1) * (Columns - SubColumns + 1) * (ForwardBackward ? 2 : 1);
}
