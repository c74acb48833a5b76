using System.CommandLine;
using Plumb.Cli.Shell;
using Plumb.Problem;

namespace Plumb.Cli.Bench;

/// <summary>Repeats the paper's experiments.</summary>
internal static class BenchCommand
{
    private const string Example = "plumb bench paper --quick";

    public static Command Create(Terminal terminal) =>
        new Command("bench", "Measure Plumb against published figures.") { Paper(terminal) }.WithExamples(Example);

    private static Command Paper(Terminal terminal)
    {
        const string Description =
            "Run the rows of the paper's tables, and print Plumb's figures beside the published ones as TSV.";
        Option<bool> quick = Flag.Switch("--quick", "Only the four rows that take seconds.");
        Option<string?> rows = Flag.Text("--rows", "1,2,…", "Only these of the 26 rows.");
        Option<bool> refined =
            Flag.Switch("--refined", "Use Plumb's default sketch and refinement in place of the paper's plain method.");
        Option<string?> threads = Flag.Text("--threads", "N", "Default: all cores.");
        Command command = new("paper", Description) { quick, rows, refined, threads };
        command.SetAction(parsed =>
        {
            int[] chosen = Choose(parsed.GetValue(rows), parsed.GetValue(quick));
            FactorOptions options = new() { Threads = (int?)parsed.Whole(threads, 1, JobRules.MaxThreads) };
            terminal.Text.WriteLine(PaperComparison.Header);
            foreach (int number in chosen)
            {
                string line = PaperComparison.Run(number, options, parsed.GetValue(refined), terminal.Cancellation);
                terminal.Text.WriteLine(line);
            }
        });
        return command.WithExamples(Example);
    }

    /// <summary>The numbers of the rows to run, counted from 1.</summary>
    private static int[] Choose(string? list, bool quick)
    {
        IEnumerable<int> numbers =
            list is null ? Enumerable.Range(1, PaperRow.All.Count) : list.Split(',').Select(RowNumber);
        return [.. numbers.Where(number => !quick || PaperRow.All[number - 1].IsQuick)];
    }

    private static int RowNumber(string word)
    {
        int count = PaperRow.All.Count;
        if (int.TryParse(word, out int number) && number >= 1 && number <= count)
            return number;
        throw new CommandException(ExitCode.BadInput, $"--rows takes numbers from 1 to {count}, not '{word}'");
    }
}
