using System.Diagnostics;

namespace Wavegraph.Benchmarks.Runs;

/// <summary>How often the map of errors is worked out and painted anew while a receiver is dragged, for the least site and the largest.</summary>
public sealed class EditorRoom : IWholeRun
{
    private const int Moves = 240;

    public string? Missing => new EditorCanvas().Missing;

    public IEnumerable<Figure> Measure()
    {
        yield return Drag("round-trip", "ring-site.json").GetAwaiter().GetResult();
        yield return Drag("massive-mimo", "massive-mimo-site.json").GetAwaiter().GetResult();
    }

    private static async Task<Figure> Drag(string graph, string site)
    {
        using var scratch = new Scratch();
        File.Copy(Repository.PathOf($"graphs/scenes/{site}"), scratch["site.json"]);
        await using var editor = await EditorSession.Start(EditorCanvas.Chromium, scratch.Folder, graph);
        await editor.Page.GotoAsync($"{editor.Address}+room");
        await editor.Page.Locator("#typical").WaitForAsync();
        await editor.Page.WaitForTimeoutAsync(1000);
        var (x, y) = await EditorSession.Middle(editor.Page.Locator("[data-thing='receiver 0'] circle"));
        async Task<int> Painted() => int.Parse((await editor.Page.Locator("#map").GetAttributeAsync("data-frames"))!);

        await editor.Drag((x, y), (x + 5, y), release: false);
        var (before, clock) = (await Painted(), Stopwatch.StartNew());
        await editor.Page.Mouse.MoveAsync(x + Moves, y - Moves, new() { Steps = Moves });
        return new($"the map of {graph}", (await Painted() - before) / clock.Elapsed.TotalSeconds, "frames a second", Least: 20);
    }
}
