using System.Reflection;

namespace Wavegraph.Tests.Flow;

/// <summary>Runs nodes whose ports take any type.</summary>
internal static class Streams
{
    public static StreamHeader Of<T>(double? rate = null)
    {
        var type = typeof(T).GetCustomAttribute<PortTypeAttribute>()!;
        return new()
        {
            PortType = type.Name,
            Columns = type.Columns,
            Rate = rate,
        };
    }

    public static IEnumerable<Timed<IMessage>> At(params (double Time, IMessage Message)[] messages) =>
        messages.Select(message => new Timed<IMessage>(message.Time, message.Message));

    public static T Apply<T>(this Transform<IMessage, IMessage> node, T message, double time = 0)
        where T : class, IMessage => (T)new NodeTest(node).Feed(node.In, Of<T>(), At((time, message))).Run().Sent(node.Out).Single().Value;
}
