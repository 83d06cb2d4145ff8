using Wavegraph.Runtime.Declarations;

namespace Wavegraph.Tests.Runtime;

public class DeclarationTests
{
    [Theory]
    [InlineData(typeof(BadName), "Use category.name")]
    [InlineData(typeof(BadParameter), "parameter When of type DateTime")]
    [InlineData(typeof(BadDefault), "'count' is 0. Give a whole number of at least 1")]
    [InlineData(typeof(UnboundPort), "never binds its port Extra")]
    [InlineData(typeof(PrivatePort), "never binds its port Extra. Make it public")]
    [InlineData(typeof(Unmarked), "Add [Node(")]
    [InlineData(typeof(StatelessFlush), "exactly one input and no Finish")]
    public void An_author_s_mistake_names_the_class_and_the_remedy(Type node, string words)
    {
        var error = Assert.Throws<PluginException>(() => new NodeDescriber(node).Describe());

        Assert.Contains(node.Name, error.Message);
        Assert.Contains(words, error.Message);
    }

    [Fact]
    public void A_manifest_reads_back_as_it_was_written()
    {
        var path = Path.Combine(Repository.OutputOf("Wavegraph.Io"), ManifestFile.Name);

        Assert.Equal(File.ReadAllText(path), ManifestFile.ToJson(ManifestFile.Read(path)));
    }

    public abstract class Idle : Sink<Number>
    {
        protected override void Process(Number message) { }
    }

    [Node("BadName")]
    public sealed class BadName : Idle;

    [Node("bad.parameter")]
    public sealed class BadParameter : Idle
    {
        [Parameter]
        public DateTime When { get; init; }
    }

    [Node("bad.default")]
    public sealed class BadDefault : Idle
    {
        [Parameter(Min = 1)]
        public int Count { get; init; }
    }

    [Node("bad.port")]
    public sealed class UnboundPort : Idle
    {
        public Output<Number>? Extra { get; init; }
    }

    [Node("bad.private")]
    public sealed class PrivatePort : Idle
    {
        internal Output<Number> Extra { get; } = new();
    }

    public sealed class Unmarked : Idle;

    [Node("bad.flush", Stateless = true)]
    public sealed class StatelessFlush : Idle
    {
        protected override void Finish() => Context.Note("done");
    }
}
