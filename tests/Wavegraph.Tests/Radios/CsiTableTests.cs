using System.IO.Compression;
using System.Numerics;
using System.Text;

namespace Wavegraph.Tests.Radios;

/// <summary>One capture as people's own loggers save it. Subcarrier k of packet p is (k + p) + 40j, and packets are 10 ms apart.</summary>
public sealed class CsiTableTests : IDisposable
{
    private const int Packets = 12;

    private static readonly int[] Bins = [.. Enumerable.Range(0, 64).Select(bin => bin < 32 ? bin : bin - 64)],
        Used = [.. Enumerable.Range(-26, 53).Where(number => number != 0)];

    private readonly Scratch scratch = new();

    public static TheoryData<string> Forms => [.. Saved.Keys];

    private static Dictionary<string, (string Header, Func<int, string> Row)> Saved =>
        new()
        {
            ["quoted list"] = ("Timestamp,RSSI,CSI_DATA", p => $"2025-01-02T03:04:05.{10 * p:000},-50,\"[{Pairs(p, ", ")}]\""),
            ["bare brackets"] = ("time_ms,csi,rssi", p => $"{10 * p},[{Pairs(p, ",")}],-50"),
            ["parentheses"] = ("t;rssi;raw", p => $"0,{p:00};-50;({Pairs(p, ", ")})"),
            ["spaces"] = ("millis\trssi\tdata", p => $"{10 * p}\t-50\t{Pairs(p, " ")}"),
            ["semicolons in a cell"] = ("ts,rssi,payload", p => $"{1_700_000_000_000 + 10 * p},-50,{Pairs(p, ";")}"),
            ["spilt"] = ("local_timestamp,csi,rssi", p => $"{(uint)(10_000L * p - 50_000)},{Pairs(p, ",")},-50"),
            ["no header"] = ("boot: ok", p => $"CSI,{10_000 * p},02:00:00:00:00:07,-50,[{Pairs(p, " ")} ]"),
            ["numbers alone"] = ("", p => $"{p / 100.0},-50,{Pairs(p, ",")}"),
            ["a date in doubt"] = ("time,csi", p => $"01/02/2025 10:00:00.{p:00},{Pairs(p, " ")}"),
            ["NumPy's print"] = (",time,csi", p => $"{p},12:00:00.{p:00},\"[{Pairs(p, " ").Replace(" 40 10 ", "\n 40 10 ")}]\""),
            ["NumPy's scalars"] = ("time,csi", p => $"{p / 100.0},\"[np.int8({Pairs(p, "), np.int8(")})]\""),
            ["unsigned bytes"] = ("time,csi", p =>
                $"{p / 100.0},\"{string.Join(',', Pairs(p, ",").Split(',').Select(value => (byte)int.Parse(value)))}\""
            ),
            ["JSON lines"] = ("", p => $$"""{"meta": {"ts_us": {{10_000 * p}}, "rssi": -50}, "csi": [{{Pairs(p, ",")}}]}"""),
            ["JSON list"] = ("{ \"room\": \"lab\", \"packets\": [", p =>
                $"  {{\n    \"t\": {p / 100.0},\n    \"iq\": [[{string.Join("], [", Bins.Select(k => Pair(k, p, ", ")))}]]\n  }},"
            ),
            ["complex list"] = ("t,h", p => $"{p / 100.0},\"[{Each(Bins, p, z => $"({z.Real}{z.Imaginary:+0;-0}j)", ", ")}]\""),
            ["complex columns"] = ($"time,{Headings("_", Bins.Length)}", p =>
                $"{p / 100.0},{Each(Bins, p, z => $"{z.Real} + {z.Imaginary}i", ",")}"
            ),
            ["a column a part"] = ($"time,{Headings("csi_", 128)}", p => $"{p / 100.0},{Pairs(p, ",")}"),
            ["real and imaginary"] = ($"{Headings("imag", 52)},{Headings("real", 52)},time", p =>
                $"{Each(Used, p, z => z.Imaginary, ",")},{Each(Used, p, z => z.Real, ",")},{p / 100.0}"
            ),
            ["polar lists"] = ("time,amplitude,phase", p =>
                $"{p / 100.0},{Each(Used, p, z => z.Magnitude, " ")},{Each(Used, p, z => z.Phase, " ")}"
            ),
        };

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Forms))]
    public void Every_form_gives_the_same_frames_in_any_encoding_and_with_any_line_ends(string form)
    {
        var text = Text(form);

        AssertFrames(Encoding.UTF8.GetBytes(text));
        AssertFrames([.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(text.Replace("\n", "\r\n"))]);
    }

    [Theory]
    [InlineData("quoted list")]
    [InlineData("spilt")]
    [InlineData("numbers alone")]
    [InlineData("JSON list")]
    [InlineData("complex columns")]
    public void A_table_that_was_cut_or_changed_gives_frames_or_a_clear_error(string form) =>
        Mutations.Survive(Encoding.UTF8.GetBytes(Text(form)), bytes => Inputs.Frames(scratch.Write("table", bytes)), trials: 60);

    [Fact]
    public void A_workbook_is_a_table()
    {
        string[][] rows =
        [
            ["Time (ms)", "CSI"],
            .. Enumerable.Range(0, Packets).Select(p => new[] { $"{10 * p}", $"[{Pairs(p, ",")}]" }),
        ];
        const string Schemas = "http://schemas.openxmlformats.org",
            Main = $"xmlns='{Schemas}/spreadsheetml/2006/main'",
            Relations = $"{Schemas}/officeDocument/2006/relationships";
        static string Link(string kind, string target) =>
            $"<Relationships xmlns='{Schemas}/package/2006/relationships'><Relationship Id='a' Type='{Relations}/{kind}' Target='{target}'/></Relationships>";
        static string Cell(string text) => char.IsDigit(text[0]) ? $"<c><v>{text}</v></c>" : $"<c t='inlineStr'><is><t>{text}</t></is></c>";
        using var file = new MemoryStream();
        using (var book = new ZipArchive(file, ZipArchiveMode.Create))
        {
            foreach (
                var (name, content) in new Dictionary<string, string>
                {
                    ["_rels/.rels"] = Link("officeDocument", "xl/workbook.xml"),
                    ["xl/_rels/workbook.xml.rels"] = Link("worksheet", "worksheets/a.xml"),
                    ["xl/workbook.xml"] =
                        $"<workbook {Main} xmlns:r='{Relations}'><sheets><sheet name='a' sheetId='1' r:id='a'/></sheets></workbook>",
                    ["xl/worksheets/a.xml"] =
                        $"<worksheet {Main}><sheetData>{string.Concat(rows.Select(row => $"<row>{string.Concat(row.Select(Cell))}</row>"))}</sheetData></worksheet>",
                }
            )
            {
                var entry = book.CreateEntry(name);
                entry.LastWriteTime = new(2025, 1, 1, 0, 0, 0, TimeSpan.Zero);
                using var writer = new StreamWriter(entry.Open());
                writer.Write(content);
            }
        }

        AssertFrames(file.ToArray());
        Mutations.Survive(file.ToArray(), bytes => Inputs.Frames(scratch.Write("table", bytes)), trials: 60);
    }

    [Fact]
    public void What_stands_beside_the_CSI_is_found_or_named_and_a_cut_line_costs_only_itself()
    {
        var rows = Enumerable
            .Range(0, 6)
            .Select(p => $"{1_700_000_000 + p},{5 * p},2000000000A,11,-6{p},=sit,\"[{Pairs(p, ",")}]\"")
            .ToList();
        rows[2] = rows[2][..200];
        var table = scratch.Write("table", string.Join('\n', rows.Prepend("time,tick,mac,Channel,level,label,stuff")));

        var read = Inputs.Read<CsiPacket>("packets", table, null, "source.timeColumn=tick", "source.timeUnit=ms", "source.rssiColumn=5");

        var (time, last) = read.Messages[^1];
        Assert.Equal((5, 1), (read.Messages.Count, read.Counts["damagedLines"]));
        Assert.Equal(
            (0.025, 1_700_000_005, 0x02000000000A, 2462e6, -65, "=sit"),
            (time, last.WallClock, last.Sender, last.CarrierHz, last.PowerDbm, last.Label)
        );
        Assert.Equal("=sit", CsiPacket.FromArrays(last.ToArrays()).Label);
    }

    [Fact]
    public void Magnitudes_need_no_time_and_take_a_site_s_rate()
    {
        var table = scratch.Write(
            "table",
            string.Join(
                '\n',
                Enumerable
                    .Range(0, Packets)
                    .Select(p => $"{p};{Each(Used, p, z => $"{z.Real + 30},5", ";")}")
                    .Prepend($";{Headings("", 52).Replace(',', ';')}")
            )
        );

        var (time, frame) = Inputs.Frames(table, scratch.Write("site.json", """{ "frameRateHz": 20 }""")).Messages[2];

        Assert.Equal((0.1, new Complex(6.5, 0)), (time, frame[0, 0]));
    }

    [Fact]
    public void Packets_that_share_a_whole_second_are_spread_over_it_and_boards_are_kept_apart()
    {
        var rows = Enumerable.Range(0, 60).Select(p => $"2025-01-02 03:04:0{p / 20},{(p % 4 == 3 ? "door" : "desk")},{Pairs(p, " ")}");

        var read = Inputs.Frames(scratch.Write("table", string.Join('\n', rows.Prepend("time,node_id,csi"))));

        Assert.Equal(
            Enumerable.Range(0, 60).Where(p => p % 4 != 3).Select(p => p / 20.0),
            read.Messages.Select(frame => Math.Round(frame.Time, 5))
        );
        Assert.Contains("several senders", Assert.Single(read.Warnings));
    }

    [Theory]
    [InlineData("name,age\nAnn,31\n", "a table with the columns name, age. None is seen to hold CSI")]
    [InlineData("Dear diary\n", "starts \"Dear diary\"")]
    [InlineData("version https://git-lfs\n", "git lfs pull")]
    [InlineData("\0\u0001\u0002\u0003", "the bytes 00 01 02 03")]
    [InlineData("t,csi\n0,\"[-1.5 -2 -3 -4 -5 -6 -7 -8 -1 -2 -3 -4 -5 -6 -7 -8]\"\n", "If they are decibels")]
    public void A_refusal_speaks_of_the_file_in_hand(string text, string words)
    {
        var message = Assert.Throws<InputException>(() => Inputs.Frames(scratch.Write("file", text))).Message;

        Assert.Contains(words, message);
        Assert.InRange(message.Length - scratch.Folder.Length, 0, 300);
    }

    private static Complex Value(int k, int packet) => k == 0 || Math.Abs(k) > 26 ? 0 : new Complex(k + packet, 40);

    private static string Pair(int k, int packet, string separator) => $"{Value(k, packet).Imaginary}{separator}{Value(k, packet).Real}";

    private static string Pairs(int packet, string separator) => string.Join(separator, Bins.Select(k => Pair(k, packet, separator)));

    private static string Each(int[] bins, int packet, Func<Complex, object> cell, string separator) =>
        string.Join(separator, bins.Select(k => cell(Value(k, packet))));

    private static string Headings(string stem, int count) =>
        string.Join(',', Enumerable.Range(0, count).Select(number => $"{stem}{number}"));

    private static string Text(string form) =>
        string.Join('\n', Enumerable.Range(0, Packets).Select(Saved[form].Row).Prepend(Saved[form].Header)) + "\n";

    private void AssertFrames(byte[] file)
    {
        var read = Inputs.Frames(scratch.Write("table", file));

        Assert.Empty(read.Warnings);
        Assert.Equal(Used.Select(k => 312.5e3 * k), read.Header.Axes[^1].Values);
        Assert.Equal(Enumerable.Range(0, Packets).Select(p => p / 100.0), read.Messages.Select(frame => Math.Round(frame.Time, 5)));
        Assert.All(read.Messages.Index(), frame =>
            Assert.All(Used.Index(), bin =>
                Assert.InRange((frame.Item.Value[0, bin.Index] - Value(bin.Item, frame.Index)).Magnitude, 0, 1e-4)
            )
        );
    }
}
