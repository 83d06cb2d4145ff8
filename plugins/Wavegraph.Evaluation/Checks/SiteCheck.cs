namespace Wavegraph.Evaluation.Checks;

/// <summary>Warns when a stream's site looks to be in centimetres or millimetres, not in metres.</summary>
[Node("evaluation.site-check")]
public sealed class SiteCheck : Sink<IMessage>
{
    // No room that these radios cover is this wide, and no antenna or person in one is this high.
    private const double Widest = 100,
        Highest = 30;

    protected override void Open(StreamHeader input)
    {
        if (input.FindPart<Site>() is not { } site)
            return;
        var antennas = site.Transmitters.Concat(site.Receivers).DefaultIfEmpty().ToList();
        double[] spans =
        [
            site.KnownArea?.Width ?? 0,
            site.KnownArea?.Depth ?? 0,
            antennas.Max(p => p.X) - antennas.Min(p => p.X),
            antennas.Max(p => p.Y) - antennas.Min(p => p.Y),
        ];
        var (span, height) = (spans.Max(), Math.Max(site.TargetHeight, antennas.Max(p => p.Z)));
        if (span < Widest && height < Highest)
            return;
        var unit = span >= 20 * Widest || height >= 20 * Highest ? "millimetres" : "centimetres";
        Context.Warn(
            $"The site is {span:0} m across and up to {height:0.#} m high, so it looks to be in {unit}. Give every position, the area and the height in metres."
        );
    }

    protected override void Process(IMessage message) { }
}
