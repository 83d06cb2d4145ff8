using Wavegraph.Runtime.Execution;
using Wavegraph.Runtime.Plugins;

namespace Wavegraph.Report.Recording;

/// <summary>The node that hands a wire's messages to a recorder.</summary>
[Node("host.probe")]
internal sealed class Probe : Node
{
    public static NodeKind Kind { get; } = NodeKind.Of(typeof(Probe));

    [Port(Optional = true)]
    public Input<IMessage> In { get; } = new();

    public Recorder? Recorder { get; init; }

    protected override void Open()
    {
        if (!In.IsPresent || Recorder is null)
            return;

        // A successor opens while the probe before it still hands over messages of the earlier shape.
        var isWaiting = Context is RunningContext { IsSuccessor: true };
        if (!isWaiting)
            Recorder.Open(In.Header);
        In.OnMessage(message =>
        {
            if (isWaiting)
                Recorder.Open(In.Header);
            isWaiting = false;
            Recorder.Offer(Time, message);
        });
    }
}
