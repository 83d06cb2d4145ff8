using Sample.Producer;
using Wavegraph;

namespace Sample.Consumer;

/// <summary>Writes the sum of another plugin's readings.</summary>
[Node("sample.total")]
public sealed class Total : Sink<Temperature>
{
    private double sum;

    /// <summary>The reading at which it throws.</summary>
    [Parameter(Unit = "°C")]
    public double? FailAt { get; init; }

    /// <summary>Whether it never returns from its flush.</summary>
    [Parameter]
    public bool Hang { get; init; }

    protected override void Process(Temperature message) =>
        sum += message.Celsius != FailAt ? message.Celsius : throw new ArithmeticException("too hot");

    protected override void Finish()
    {
        using var file = new StreamWriter(Context.CreateFile("total.txt"));
        file.Write(sum);
        if (!Hang)
            return;
        Context.Warn("hanging");
        Thread.Sleep(Timeout.Infinite);
    }
}
