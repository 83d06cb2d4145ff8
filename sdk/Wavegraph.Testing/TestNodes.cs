namespace Wavegraph.Testing;

[Node("test.feeder")]
internal sealed class Feeder : Source<IMessage>
{
    public Feed<IMessage> Feed { get; init; } = new(StreamHeader.Empty, []);

    protected override Feed<IMessage> Read() => Feed;
}

[Node("test.collector")]
internal sealed class Collector : Node
{
    [Port(Optional = true)]
    public Input<IMessage> In { get; } = new();

    public List<Timed<IMessage>> Messages { get; } = [];

    protected override void Open() => In.OnMessage(message => Messages.Add(new(Time, message)));
}
