using System.IO.Hashing;
using System.Text;
using Newtonsoft.Json;
using Newtonsoft.Json.Linq;
using Wavegraph.Runtime.Graphs;
using Wavegraph.Runtime.Planning;

namespace Wavegraph.Studies.Sweeps;

/// <summary>Every run that a sweep's file asks for, in a fixed order.</summary>
internal sealed class Sweep
{
    public const int MostRuns = 1_000_000;

    public Sweep(SweepFile file)
    {
        File = file;
        var count = file.Contenders.Sum(contender => CountVariants(contender) * file.Inputs.Count * Seeds(contender).Count);
        if (count > MostRuns)
            throw new InputException(
                $"The sweep has {count:0} runs, and the most is {MostRuns}. Try fewer values, or draw them from ranges."
            );
        Variants = [.. file.Contenders.SelectMany(VariantsOf)];
        Count = Variants.Sum(variant => file.Inputs.Count * Seeds(variant.Contender).Count);
        Varying = [.. Variants.SelectMany(variant => variant.Choices).Select(choice => choice.Parameter.Target).Distinct()];
    }

    public SweepFile File { get; }

    public IReadOnlyList<Variant> Variants { get; }

    /// <summary>The parameters that any variant sets.</summary>
    public IReadOnlyList<string> Varying { get; }

    public int Count { get; }

    public IEnumerable<SweepRun> Runs =>
        from variant in Variants
        from input in File.Inputs
        from seed in Seeds(variant.Contender)
        select new SweepRun(variant, input, seed, Path.GetDirectoryName(File.Path)!);

    /// <summary>Text with the input's name, less its extension, in place of <c>{input}</c>.</summary>
    public static string Filled(string text, string? input) =>
        text.Replace("{input}", Directory.Exists(input) ? Path.GetFileName(input) : Path.GetFileNameWithoutExtension(input));

    public IEnumerable<SweepRun> RunsOf(Shard shard) => Runs.Where((_, index) => index % shard.Of == shard.Number - 1);

    // Another tool's tracks are what they are, whatever our seed.
    private IReadOnlyList<long> Seeds(Contender contender) => contender.Tracks is null ? File.Seeds : [File.Seeds[0]];

    private int Samples(Contender contender) => contender.Parameters.Any(varied => varied.Range is not null) ? File.Samples : 1;

    private double CountVariants(Contender contender) =>
        contender.Parameters.Aggregate((double)Samples(contender), (count, varied) => count * Math.Max(1, varied.Values.Count));

    // Two draws from a range of whole numbers may be the same.
    private IEnumerable<Variant> VariantsOf(Contender contender) =>
        Enumerable
            .Range(0, Samples(contender))
            .SelectMany(sample =>
                contender.Parameters.Aggregate(
                    (IEnumerable<Choice[]>)
                        [
                            [],
                        ],
                    (grid, varied) =>
                        from chosen in grid
                        from value in varied.Range is { } range ? [range.Draw(varied.Target, sample)] : varied.Values
                        select (Choice[])[.. chosen, new(varied, value)]
                )
            )
            .Select(choices => new Variant(contender, choices))
            .DistinctBy(variant => variant.Identity);
}

/// <summary>One of <paramref name="Of"/> equal shares of a sweep's runs, counted from 1.</summary>
internal readonly record struct Shard(int Number, int Of)
{
    public static Shard Whole => new(1, 1);
}

/// <summary>The value that a parameter has in one variant.</summary>
internal sealed record Choice(Varied Parameter, JToken Value)
{
    public string Text => Value is JValue { Value: string text } ? text : Value.ToString(Formatting.None);
}

/// <summary>A contender with one value for each of its parameters. Variants are what a sweep ranks.</summary>
internal sealed class Variant(Contender contender, IReadOnlyList<Choice> choices)
{
    public Contender Contender { get; } = contender;

    public IReadOnlyList<Choice> Choices { get; } = choices;

    /// <summary>What sets it apart from the contender's other variants.</summary>
    public string Settings =>
        string.Join(", ", Choices.Where(choice => !choice.Parameter.IsFixed).Select(choice => $"{choice.Parameter.Target}={choice.Text}"));

    public string Label => $"{Contender.Name} {Settings}".TrimEnd();

    public string Identity =>
        string.Join(
            '\0',
            Choices.Select(choice => $"{choice.Parameter.Target}={choice.Text}").Order(StringComparer.Ordinal).Prepend(Contender.Name)
        );

    public Choice? Choice(string target) => Choices.FirstOrDefault(choice => choice.Parameter.Target == target);
}

/// <summary>One variant on one input with one seed. Relative paths among its values count from <paramref name="Folder"/>.</summary>
internal sealed record SweepRun(Variant Variant, SweepInput Input, long Seed, string Folder)
{
    /// <summary>The name of its folder, which stays the same when the sweep gains or loses other runs.</summary>
    public string Key => $"{XxHash64.HashToUInt64(Encoding.UTF8.GetBytes($"{Variant.Identity}\0{Input.Name}"), Seed):x16}";

    public PlanRequest Request
    {
        get
        {
            var written = Variant
                .Choices.Select(choice =>
                    KeyValuePair.Create(choice.Parameter.Target, new Setting(choice.Value, choice.Parameter.Where, Folder))
                )
                .ToList();
            if (Variant.Contender.Tracks is { } tracks)
                written.Add(new("theirs.input", tracks with { Value = Sweep.Filled(tracks.Value.ToString(), Input.Path) }));
            return new() { Options = Input.Options, Written = written };
        }
    }
}
