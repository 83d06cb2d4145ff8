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
        Recorder.Open(In.Header);
        In.OnMessage(message => Recorder.Offer(Time, message));
    }
}
