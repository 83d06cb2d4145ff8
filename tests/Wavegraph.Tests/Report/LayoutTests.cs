using System.Text.RegularExpressions;
using Microsoft.Playwright;
using Wavegraph.Tests.Studies;

namespace Wavegraph.Tests.Report;

/// <summary>Both pages on a phone, on a tablet, in the dark and on paper.</summary>
public sealed class LayoutTests : IDisposable
{
    // A4 less a browser's margins, in CSS pixels.
    private const int PaperWidth = 718;

    private const string Faults = """
        (leastPixels) => {
          const faults = [];
          const brightness = (colour) => colour.match(/[\d.]+/g).slice(0, 3).reduce((sum, part) => sum + part / 765, 0);
          if (document.documentElement.scrollWidth > innerWidth) faults.push("the page is wider than the window");
          for (const card of document.querySelectorAll(".card")) {
            if (card.scrollWidth > card.clientWidth + 1) faults.push(`${card.querySelector("h2").textContent} is wider than its card`);
            if (matchMedia("print").matches && [...card.querySelectorAll(".scroll")].some((part) => part.scrollHeight > part.clientHeight + 1))
              faults.push(`${card.querySelector("h2").textContent} is cut off`);
          }
          const labels = [...document.querySelectorAll("main svg text")].filter((label) => label.getBoundingClientRect().width > 0);
          if (labels.length < 10) faults.push("the plots are not shown");
          for (const label of labels) {
            const [style, { a, b }] = [getComputedStyle(label), label.getScreenCTM()];
            const [box, frame] = [label.getBoundingClientRect(), label.ownerSVGElement.getBoundingClientRect()];
            if (parseFloat(style.fontSize) * Math.hypot(a, b) < leastPixels) faults.push(`'${label.textContent}' is too small`);
            if (box.left < frame.left - 1 || box.right > frame.right + 1) faults.push(`'${label.textContent}' is cut off`);
            const covers = (other) => {
              const { left, right, top, bottom } = other.getBoundingClientRect();
              return Math.min(right, box.right) - Math.max(left, box.left) > 2 && Math.min(bottom, box.bottom) - Math.max(top, box.top) > 3;
            };
            if (labels.some((other) => other !== label && covers(other))) faults.push(`'${label.textContent}' lies on another label`);
            if (Math.abs(brightness(style.fill) - brightness(getComputedStyle(label.closest(".card")).backgroundColor)) < 0.5)
              faults.push(`'${label.textContent}' is too faint`);
          }
          for (const image of document.querySelectorAll("image"))
            if (image.href.baseVal.length < 100) faults.push("a picture is missing");
          return faults;
        }
        """;

    private readonly Study study = new();

    public void Dispose() => study.Dispose();

    [Fact]
    public async Task Both_pages_can_be_read_at_390_pixels_in_the_dark_and_in_print()
    {
        var chromium = Needs.Program("chromium", "chromium-browser", "google-chrome");
        study.Define(
            """
            { "graphs": ["points.json"], "inputs": ["scenes/walk 1.json", "scenes/walk 2.json"], "heldOut": "scenes/walk 3.json", "parameters": {
              "clusters.radius": [0.2, 0.25, 0.3, 0.35, 0.4], "clusters.minPoints": [10, 20, 1000], "tracker.type": ["tracking.kalman", "tracking.gm-phd"] } }
            """
        );
        study.Sweep("sweep").Succeeded();
        study.Wavegraph("run", "explore", "--out", "run").Succeeded();
        using var playwright = await Playwright.CreateAsync();
        await using var browser = await playwright.Chromium.LaunchAsync(new() { ExecutablePath = chromium });
        var page = await browser.NewPageAsync();

        foreach (var folder in (string[])["run", "sweep"])
        {
            await page.GotoAsync(new Uri(study[$"{folder}/report.html"]).AbsoluteUri);
            Assert.Distinct(await page.Locator("figure h2").AllTextContentsAsync());
            foreach (
                var (width, media, scheme) in new[]
                {
                    (390, Media.Screen, ColorScheme.Light),
                    (390, Media.Screen, ColorScheme.Dark),
                    (800, Media.Screen, ColorScheme.Light),
                    (1040, Media.Screen, ColorScheme.Dark),
                    (1280, Media.Screen, ColorScheme.Light),
                    (PaperWidth, Media.Print, ColorScheme.Dark),
                }
            )
            {
                await page.SetViewportSizeAsync(width, 800);
                await page.EmulateMediaAsync(new() { Media = media, ColorScheme = scheme });
                var faults = await page.EvaluateAsync<string[]>(Faults, width == 390 ? 11 : 9);
                Assert.True(faults is [], $"The {folder} at {width} px, {media}, {scheme}: {string.Join("; ", faults.Take(5))}");
            }
        }

        // No row hides behind a scroll bar or shrinks to a tower of letters, so the pages are few and hold them all.
        var heights = await page.Locator(".ranking tbody tr").EvaluateAllAsync<double[]>("rows => rows.map((row) => row.offsetHeight)");
        Assert.Equal(30, heights.Count(height => height is > 10 and < 100));
        Assert.InRange(Regex.Count(System.Text.Encoding.Latin1.GetString(await page.PdfAsync()), @"/Type /Page\b"), 3, 12);
    }
}
