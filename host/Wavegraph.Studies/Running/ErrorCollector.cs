using Wavegraph.Runtime.Planning;
using Wavegraph.Runtime.Plugins;

namespace Wavegraph.Studies.Running;

/// <summary>Listens to the wire called <c>errors</c> that a graph shows, for the sweep's distributions.</summary>
[Node("host.errors")]
internal sealed class ErrorCollector : Node
{
    private const int Quantiles = 100;
    private static readonly NodeKind Kind = NodeKind.Of(typeof(ErrorCollector));

    private readonly List<float> values = [];
    private string quantity = "";

    [Port(Optional = true)]
    public Input<IMessage> In { get; } = new();

    public static ErrorCollector Tap(Plan plan)
    {
        var collector = new ErrorCollector();
        if (plan.Shown.Find(shown => shown.Wire.Port.Name == "errors") is { } errors)
            plan.Tap(errors.Wire, "sweep.errors", Kind with { Create = () => collector });
        return collector;
    }

    public ErrorSpread? Spread()
    {
        values.Sort();
        return values.Count == 0
            ? null
            : new(
                quantity,
                values.Count,
                [.. Enumerable.Range(0, Quantiles).Select(i => values[(int)((i + 0.5) / Quantiles * values.Count)])]
            );
    }

    protected override void Open()
    {
        if (In.IsPresent)
            In.OnMessage(Collect);
    }

    private void Collect(IMessage message)
    {
        if ((message as IViewable)?.Show(In.Header) is not ValuesView view)
            return;
        quantity = view.Quantity;
        values.AddRange(view.Values.Values.Select(value => (float)value).Where(float.IsFinite));
    }
}
