using System.Text;

namespace Wavegraph.Tests.Io;

public sealed class TableTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("t,id,x,y\n0.5,1,1.25,-2\n1,1,3,4\n")]
    [InlineData("\uFEFFt,id,x,y\r\n0.5,1,1.25,-2\r\n1,1,3,4")]
    [InlineData("t,id,x,y\r0.5,1,1.25,-2\r1,1,3,4\r")]
    [InlineData("sep=;\nT;ID;X;Y\n0,5;1;1,25;-2\n1;1;3;4\n")]
    [InlineData("Walk 3, second try\n\n y , x ,note, time\n4,3,\"a, b\",1\n,,,\n\n−2,\"1,25\",,5e-1\n")]
    [InlineData("Time (ms)\tTrack ID\tx [cm]\ty_mm\n500\t1.0\t125\t-2000\n1000\t1\t300\t4 000\n")]
    [InlineData("# t x y\n 0.5  1.25 -2\n# a pause\n1 3 4\n")]
    public void A_table_reads_the_same_however_it_was_saved(string text)
    {
        (double, int, double, double)[] expected = [(0.5, 1, 1.25, -2), (1, 1, 3, 4)];

        Assert.Equal(expected, Rows(Encoding.UTF8.GetBytes(text)));
        Assert.Equal(expected, Rows([.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(text.TrimStart('\uFEFF'))]));
    }

    [Fact]
    public void Names_serve_as_ids() =>
        Assert.Equal([-2, -1, -1], Rows("t,id,x,y\n0,Ann,0,0\n0,Bo,1,1\n1,Ann,0,0\n"u8.ToArray()).Select(row => row.Id));

    [Theory]
    [InlineData("t,x,y\n0,1,2\n\n1,one,2\n", "tracks.csv:4: x is 'one'")]
    [InlineData("t,x,y\n0,5,1,25,2\n", "tracks.csv:2: there are more cells")]
    [InlineData("t,x,y\n0,1,2\n0,3,4\n", "one target in two places")]
    [InlineData("t,x,X,y\n0,1,2,3\n", "several columns that mean 'x'")]
    [InlineData("0,1,2\n", "is not in a format")]
    public void An_ambiguous_table_names_the_cause(string text, string words) =>
        Assert.Contains(words, Assert.Throws<InputException>(() => Rows(Encoding.UTF8.GetBytes(text))).Message);

    private List<(double Time, int Id, double X, double Y)> Rows(byte[] content) =>
        [
            .. Inputs
                .Read<Tracks>("tracks", scratch.Write("tracks.csv", content))
                .Messages.SelectMany(instant => instant.Value.Items.Select(track => (instant.Time, track.Id, track.X, track.Y))),
        ];
}
