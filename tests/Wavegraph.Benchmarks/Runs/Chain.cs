using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wavegraph.Numerics;
using Wavegraph.Runtime.Execution;
using Wavegraph.Runtime.Planning;
using Wavegraph.Runtime.Plugins;

namespace Wavegraph.Benchmarks.Runs;

/// <summary>Chains of ten nodes that do next to nothing, which show what the runtime itself costs.</summary>
public static class Chain
{
    private const int Nodes = 10,
        SamplesInFrame = 4096;

    /// <summary>Each node sends a new message with one value changed.</summary>
    public static double MessagesPerSecond() => Rate(typeof(Tokens), typeof(Relabel), Tokens.Count);

    /// <summary>Each node multiplies frames of complex samples by a complex constant.</summary>
    public static double SamplesPerSecond() => SamplesInFrame * Rate(typeof(Frames), typeof(Multiply), Frames.Count);

    private static double Rate(Type source, Type link, int messages)
    {
        NodeKind[] kinds = [NodeKind.Of(source), NodeKind.Of(link)];
        var (first, rest) = (kinds[0].Description.Type, kinds[1].Description.Type);
        var links = Enumerable.Range(1, Nodes).Select(i => $$""" "n{{i}}": { "type": "{{rest}}", "inputs": { "in": "n{{i - 1}}" } } """);
        var graph = $$"""{ "nodes": { "n0": { "type": "{{first}}" }, {{string.Join(',', links)}} } }""";
        var plan = new Planner(new([], kinds), new(null)).PlanText(graph, "chain.json", new());
        double Seconds()
        {
            using var run = new GraphRun(plan, new());
            run.RunAsync().GetAwaiter().GetResult();
            return run.Records[^1].Received == messages ? run.Seconds : throw new InvalidOperationException("Messages were lost.");
        }

        return messages / Enumerable.Range(0, 3).Min(_ => Seconds());
    }

    [PortType("token")]
    public sealed record Token(int Stage) : IMessage;

    [Node("chain.tokens")]
    public sealed class Tokens : Source<Token>
    {
        public const int Count = 5_000_000;

        protected override Feed<Token> Read() =>
            new(StreamHeader.Empty, Enumerable.Range(0, Count).Select(i => new Timed<Token>(i, new(0))));
    }

    [Node("chain.relabel")]
    public sealed class Relabel : Transform<Token, Token>
    {
        protected override void Process(Token message, Output<Token> output) => output.Send(new(message.Stage + 1));
    }

    [Node("chain.frames")]
    public sealed class Frames : Source<CsiFrame>
    {
        public const int Count = 50_000;

        protected override Feed<CsiFrame> Read() =>
            new(
                StreamHeader.Empty,
                Enumerable.Range(0, Count).Select(i => new Timed<CsiFrame>(i, CsiFrame.Create(1, SamplesInFrame, out var _, out var _)))
            );
    }

    [Node("chain.multiply")]
    public sealed class Multiply : Transform<CsiFrame, CsiFrame>
    {
        [MethodImpl(Simd.Hot)]
        protected override void Process(CsiFrame message, Output<CsiFrame> output)
        {
            var product = GC.AllocateUninitializedArray<float>(2 * SamplesInFrame);
            Span<Vector256<float>> real = Simd.Vectors(product.AsSpan(0, SamplesInFrame)),
                imaginary = Simd.Vectors(product.AsSpan(SamplesInFrame));
            ReadOnlySpan<Vector256<float>> x = Simd.Vectors(message.Real),
                y = Simd.Vectors(message.Imaginary);
            for (var i = 0; i < real.Length; i++)
                (real[i], imaginary[i]) = (x[i] * 0.6f - y[i] * 0.8f, x[i] * 0.8f + y[i] * 0.6f);
            output.Send(CsiFrame.Of(1, SamplesInFrame, product));
        }
    }
}
