using System.Reflection;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Wavegraph.Benchmarks.Runs;

if (args is ["kernels", .. var options])
{
    // In this process, so that the solution is not built once more for each run.
    var config = DefaultConfig
        .Instance.AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance))
        .WithArtifactsPath(Repository.PathOf("artifacts/benchmarks"));
    BenchmarkSwitcher.FromAssembly(Assembly.GetExecutingAssembly()).Run(options.Length > 0 ? options : ["--filter", "*"], config);
    return 0;
}

if (args is ["soak", var length] && double.TryParse(length, out var minutes) && minutes >= 1)
{
    var figures = new Soak(TimeSpan.FromMinutes(minutes)).Measure().ToList();
    figures.ForEach(figure => Console.WriteLine($"Soak: {figure}"));
    return figures.TrueForAll(figure => figure.Holds) ? 0 : 1;
}

if (args is not ["runs", .. var names])
{
    Console.Error.WriteLine("Give 'kernels [--filter PATTERN]' for BenchmarkDotNet, 'runs [NAME...]' for whole runs, or 'soak MINUTES'.");
    return 2;
}

var all = Assembly
    .GetExecutingAssembly()
    .GetTypes()
    .Where(type => type.IsClass && type.IsAssignableTo(typeof(IWholeRun)))
    .OrderBy(type => type.Name)
    .ToList();
static bool Matches(Type type, string name) => type.Name.Contains(name, StringComparison.OrdinalIgnoreCase);
if (Array.Find(names, name => !all.Exists(type => Matches(type, name))) is { } unknown)
{
    Console.Error.WriteLine($"There is no run '{unknown}'. Choose from {string.Join(", ", all.Select(type => type.Name))}.");
    return 2;
}

var misses = 0;
foreach (var type in all.Where(type => names.Length == 0 || names.Any(name => Matches(type, name))))
{
    var run = (IWholeRun)Activator.CreateInstance(type)!;
    if (run.Missing is { } remedy)
    {
        Console.WriteLine($"{type.Name}: skipped. {remedy}");

        // One that was asked for by name must not pass for having held.
        misses += names.Length > 0 ? 1 : 0;
        continue;
    }

    foreach (var figure in run.Measure())
    {
        Console.WriteLine($"{type.Name}: {figure}");
        misses += figure.Holds ? 0 : 1;
    }
}

return misses > 0 ? 1 : 0;
