using Wavegraph.Report;
using Wavegraph.Report.Drawing;
using Wavegraph.Runtime.Storage;

namespace Wavegraph.Studies.Results;

/// <summary>What a sweep writes when its runs are done.</summary>
internal static class SweepFiles
{
    public const string FigureFolder = "figures";

    public static readonly string[] Names = [ResultsTable.FileName, RunReport.FileName, PaperTables.MarkdownFile, PaperTables.LatexFile];

    /// <summary>Publishes them, and gives their names.</summary>
    public static List<string> Write(Conclusion conclusion, OutputFolder output, IReadOnlyList<string> command)
    {
        void Write(string name, Action<TextWriter> content)
        {
            using var file = new StreamWriter(output.Create(name)) { NewLine = "\n" };
            content(file);
        }

        var (figures, tables) = (new SweepFigures(conclusion).All().ToList(), new PaperTables(conclusion));
        output.Start();
        Write(ResultsTable.FileName, file => ResultsTable.Write(conclusion.Results, file));
        Write(RunReport.FileName, file => file.Write(new SweepPage(conclusion).Build(figures, command)));
        Write(PaperTables.MarkdownFile, file => file.Write(tables.Markdown()));
        Write(PaperTables.LatexFile, file => file.Write(tables.Latex()));
        foreach (var figure in figures)
        {
            var stem = string.Concat(
                figure.Title.ToLowerInvariant().Take(100).Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : '-')
            );
            var name = FileNames.Numbered($"{stem}.svg").Select(free => $"{FigureFolder}/{free}").First(free => !output.Has(free));
            Write(name, file => file.Write(Svg.ForPaper(figure.Plot!.ToColumnSvg(), figure.Title)));
        }

        output.Publish();
        return figures.Count > 0 ? [.. Names, $"{FigureFolder}/"] : [.. Names];
    }
}
