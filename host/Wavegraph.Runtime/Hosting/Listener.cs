using System.Globalization;
using Wavegraph.Runtime.Declarations;
using Wavegraph.Runtime.Planning;
using Wavegraph.Runtime.Plugins;

namespace Wavegraph.Runtime.Hosting;

/// <summary>A program's wish to hear a wire.</summary>
internal sealed record Listener(string Wire, string PortType, Action<double, IMessage> OnMessage, Action<StreamHeader>? OnOpen)
{
    /// <summary>Adds the node that calls the program, in the program's own culture.</summary>
    public void Tap(Plan plan, string reference, int number, CultureInfo culture)
    {
        if (new Wiring(plan.Problems).Find(plan.Top!, new(reference, new($"Output(\"{Wire}\")"))) is { } wire)
            plan.Tap(
                wire,
                $"output {number + 1}",
                NodeKind.Of(typeof(Callback), () => new Callback { Listener = this, Culture = culture })
            );
    }

    [Node("program.output")]
    private sealed class Callback : Sink<IMessage>
    {
        public Listener Listener { get; init; } = null!;

        public CultureInfo Culture { get; init; } = CultureInfo.InvariantCulture;

        protected override void Open(StreamHeader input)
        {
            if (!PortDescription.Fit(input.PortType ?? PortDescription.Any, Listener.PortType))
                throw new InputException($"'{Listener.Wire}' gives {input.PortType}, and the program expects {Listener.PortType}.");
            Listener.OnOpen?.Invoke(input);
        }

        protected override void Process(IMessage message)
        {
            CultureInfo.CurrentCulture = Culture;
            try
            {
                Listener.OnMessage(Time, message);
            }
            finally
            {
                CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
            }
        }
    }
}
