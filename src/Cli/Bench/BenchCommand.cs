using System.CommandLine;
using Plumb.Cli.Shell;

namespace Plumb.Cli.Bench;

/// <summary>Repeats the paper's experiments.</summary>
internal static class BenchCommand
{
    private const string Header = "row\tmatrix\tsketch\tm\tn\tl\tkappa\twithin_3x";

    public static Command Create(Terminal terminal)
    {
        Option<bool> quick = Flag.Switch("--quick", "Only the four rows that take seconds.");
        Option<string?> rows = Flag.Text("--rows", "1,2,…", "Only these of the 26 rows.");
        Option<bool> refined = Flag.Switch("--refined", "Use Plumb's default sketch and refinement in place of the paper's plain method.");
        Option<string?> threads = Flag.Text("--threads", "N", "Default: all cores.");
        Command paper = new("paper", "Run the rows of the paper's tables, and print Plumb's figures beside the published ones as TSV.") { quick, rows, refined, threads };
        paper.SetAction(parsed =>
        {
            int[] chosen = Choose(parsed.GetValue(rows), parsed.GetValue(quick));
            FactorOptions options = new() { Threads = (int?)parsed.Whole(threads, 1, 1024) };
            terminal.Text.WriteLine(Header + Names("") + Names("normal_"));
            foreach (int number in chosen)
                terminal.Text.WriteLine(Run(number, options, parsed.GetValue(refined), terminal.Cancellation));
        });
        return new Command("bench", "Measure Plumb against published figures.") { paper.WithExamples("plumb bench paper --quick") }.WithExamples("plumb bench paper --quick");
    }

    private static int[] Choose(string? list, bool quick)
    {
        int count = PaperRow.All.Count;
        IEnumerable<int> numbers = list?.Split(',').Select(word => int.TryParse(word, out int number) && number >= 1 && number <= count
            ? number
            : throw new CommandException(ExitCode.BadInput, $"--rows takes numbers from 1 to {count}, not '{word}'")) ?? Enumerable.Range(1, count);
        return [.. numbers.Where(number => !quick || PaperRow.All[number - 1].IsQuick)];
    }

    private static string Run(int number, FactorOptions options, bool refined, CancellationToken cancellation)
    {
        PaperRow row = PaperRow.All[number - 1];
        PaperExperiment experiment = new(row, options, cancellation);
        Figures ours = experiment.Randomized(refined ? options : options with { Sketch = row.Sketch, SketchSize = row.L, Refinements = 0 });
        bool isClose = ours.Delta <= 3 * row.Published.Delta && ours.Epsilon <= 3 * row.Published.Epsilon;
        (string sketch, int l) = refined ? ("sparse", (2 * row.M) + 16) : (row.Sketch.ToString().ToLowerInvariant(), row.L);
        return $"{number}\t{(row.IsDense ? "dense" : "sparse")}\t{sketch}\t{row.M}\t{row.N}\t{l}\t{row.Kappa:0e0}\t{(isClose ? "yes" : "no")}"
            + Values(ours, row.Published) + Values(experiment.NormalEquations(), row.PublishedNormal);
    }

    private static string Names(string prefix) =>
        string.Concat(((string[])["delta_over_kappa", "epsilon_over_kappa", "factor_s", "project_s"]).Select(name => $"\t{prefix}{name}\tpaper_{prefix}{name}"));

    private static string Values(Figures ours, Figures paper) =>
        $"\t{ours.Delta:0.0e0}\t{paper.Delta:0.0e0}\t{ours.Epsilon:0.0e0}\t{paper.Epsilon:0.0e0}\t{ours.FactorSeconds:0.###}\t{paper.FactorSeconds}\t{ours.ProjectSeconds:0.#####}\t{paper.ProjectSeconds}";
}
