using Wavegraph.Numerics;

namespace Wavegraph.Signal.Selection;

/// <summary>Keeps some of the subcarriers, or their mean.</summary>
/// <remarks>With no parameter, frames pass as they are.</remarks>
[Node("signal.select-subcarriers", Prompt = true)]
public sealed class SelectSubcarriers : Transform<CsiFrame, CsiFrame>
{
    private FramePart part = null!;

    /// <summary>The subcarriers to keep, counted from 0. With none, all.</summary>
    [Parameter(Min = 0)]
    public IReadOnlyList<int> Indices { get; init; } = [];

    /// <summary>Keeps only this many of them, from the middle.</summary>
    [Parameter(Min = 1)]
    public int? Count { get; init; }

    /// <summary>Whether to give their mean alone. Calibrate first: a phase that slopes across the band cancels itself.</summary>
    [Parameter]
    public bool Average { get; init; }

    protected override StreamHeader Open(StreamHeader input)
    {
        var (site, shape) = (input.GetSite(), input.GetFrameShape());
        var listed = FramePart.Listed(Indices, "indices", shape.Subcarriers);
        if (Count > listed.Length)
            throw new InputException($"'count' is {Count}, and there are {listed.Length} subcarriers to choose from. Lower it.");
        var count = Count ?? listed.Length;
        int[] kept = [.. listed.Skip((listed.Length - count) / 2).Take(count)];
        part = new([.. Enumerable.Range(0, shape.Links)], kept, shape);
        site = site with { OffsetsHz = [.. kept.Select(i => site.OffsetsHz[i])] };
        return input.WithFramesOf(Average ? BandMean.Narrowed(site) : site);
    }

    protected override void Process(CsiFrame message, Output<CsiFrame> output) =>
        output.Send(Average ? Mean(part.Of(message)) : part.Of(message));

    private static CsiFrame Mean(CsiFrame frame)
    {
        var mean = CsiFrame.Create(frame.Links, 1, out var real, out var imaginary);
        BandMean.Write(frame, real, imaginary);
        return mean;
    }
}
