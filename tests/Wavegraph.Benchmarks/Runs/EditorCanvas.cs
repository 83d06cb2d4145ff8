using System.Diagnostics;

namespace Wavegraph.Benchmarks.Runs;

/// <summary>A graph of 200 nodes with no layout in headless Chromium, which CHROMIUM names if it is not /usr/bin/chromium.</summary>
public sealed class EditorCanvas : IWholeRun
{
    private const int Chains = 10,
        Length = 20;

    public string? Missing => File.Exists(Chromium) ? null : "Set CHROMIUM to the path of Chromium.";

    internal static string Chromium => Environment.GetEnvironmentVariable("CHROMIUM") ?? "/usr/bin/chromium";

    public IEnumerable<Figure> Measure() => MeasureAsync().GetAwaiter().GetResult();

    private static async Task<List<Figure>> MeasureAsync()
    {
        using var scratch = new Scratch();
        var nodes = Enumerable
            .Range(0, Chains * Length)
            .Select(i =>
                i % Length == 0
                    ? $$""" "n{{i}}": { "type": "io.source" } """
                    : $$""" "n{{i}}": { "type": "signal.high-pass", "inputs": { "in": "n{{i - 1}}.{{(i % Length == 1 ? "frames" : "out")}}" } } """
            );
        var graph = scratch.Write("large.json", $"{{ \"nodes\": {{\n{string.Join(",\n", nodes)}\n}} }}");
        await using var editor = await EditorSession.Start(Chromium, scratch.Folder, graph);

        await editor.Page.SetViewportSizeAsync(1600, 950);
        var clock = Stopwatch.StartNew();
        await editor.Page.GotoAsync(editor.Address);
        await editor.Node($"n{Chains * Length - 1}").WaitForAsync();
        var figures = new List<Figure> { new("opening 200 nodes", clock.Elapsed.TotalSeconds, "s", Most: 2) };

        foreach (var (what, keys) in new[] { ("one node", "Escape"), ("all 200", "Control+a") })
        {
            const int Moves = 120;
            await editor.Page.WaitForTimeoutAsync(1000);
            await editor.Page.Keyboard.PressAsync(keys);
            var (x, y) = await EditorSession.Middle(editor.Node("n110").Locator("header"));
            await editor.Drag((x, y), (x + 5, y), release: false);
            await editor.Page.EvaluateAsync(
                "window.drawn = 0; window.counting ??= (function count() { window.drawn++; return requestAnimationFrame(count); })()"
            );
            clock.Restart();
            await editor.Page.Mouse.MoveAsync(x + Moves, y + Moves / 2, new() { Steps = Moves });
            figures.Add(
                new(
                    $"dragging {what}",
                    await editor.Page.EvaluateAsync<int>("window.drawn") / clock.Elapsed.TotalSeconds,
                    "frames a second",
                    Least: 30
                )
            );
            await editor.Page.Mouse.UpAsync();
        }

        return figures;
    }
}
