using System.Runtime.CompilerServices;

namespace Wavegraph;

/// <summary>A node with a main input, <c>in</c>, and a main output, <c>out</c>. It may declare more ports of either kind.</summary>
/// <typeparam name="TIn">What it takes.</typeparam>
/// <typeparam name="TOut">What it sends.</typeparam>
public abstract class Transform<TIn, TOut> : Node
    where TIn : class, IMessage
    where TOut : class, IMessage
{
    /// <summary>The main input.</summary>
    public Input<TIn> In { get; } = new();

    /// <summary>The main output.</summary>
    public Output<TOut> Out { get; } = new();

    /// <summary>Prepares for a stream, and maps the main input's header to the main output's.</summary>
    protected virtual StreamHeader Open(StreamHeader input) => input;

    /// <summary>Handles one message, and sends any number.</summary>
    protected abstract void Process(TIn message, Output<TOut> output);

    /// <inheritdoc/>
    protected sealed override void Open()
    {
        In.OnMessage(Handle);
        Out.Header = Open(In.Header);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Handle(TIn message) => Process(message, Out);
}
