using Plumb.Problem;

namespace Plumb.Cli.Bench;

/// <summary>Plumb's figures beside the published ones, as lines of TSV.</summary>
internal static class PaperComparison
{
    /// <summary>The errors depend on the random numbers, so they count as matched up to this multiple.</summary>
    private const int Margin = 3;

    public static string Header =>
        $"row\tmatrix\tsketch\tm\tn\tl\tkappa\twithin_{Margin}x\t{FigureNames("")}\t{FigureNames("normal_")}";

    /// <summary>Runs the row of this number, by the paper's plain method or with Plumb's defaults.</summary>
    public static string Run(int number, FactorOptions options, bool refined, CancellationToken cancellation)
    {
        PaperRow row = PaperRow.All[number - 1];
        FactorOptions plain = options with { Sketch = row.Sketch, SketchSize = row.L, Refinements = 0 };
        FactorOptions method = refined ? options : plain;
        PaperExperiment experiment = new(row, options, cancellation);
        Figures ours = experiment.Randomized(method);
        Figures normal = experiment.NormalEquations();

        bool isClose = ours.Delta <= Margin * row.Published.Delta && ours.Epsilon <= Margin * row.Published.Epsilon;
        return string.Join(
            '\t',
            number,
            row.IsDense ? "dense" : "sparse",
            method.Sketch.ToString().ToLowerInvariant(),
            row.M,
            row.N,
            SketchSize.Usual(method, row.M),
            $"{row.Kappa:0e0}",
            isClose ? "yes" : "no",
            SideBySide(ours, row.Published),
            SideBySide(normal, row.PublishedNormal));
    }

    private static string FigureNames(string prefix)
    {
        string[] names = ["delta_over_kappa", "epsilon_over_kappa", "factor_s", "project_s"];
        return string.Join('\t', names.Select(name => $"{prefix}{name}\tpaper_{prefix}{name}"));
    }

    private static string SideBySide(Figures ours, Figures paper) => string.Join(
        '\t',
        $"{ours.Delta:0.0e0}\t{paper.Delta:0.0e0}",
        $"{ours.Epsilon:0.0e0}\t{paper.Epsilon:0.0e0}",
        $"{ours.FactorSeconds:0.###}\t{paper.FactorSeconds}",
        $"{ours.ProjectSeconds:0.#####}\t{paper.ProjectSeconds}");
}
