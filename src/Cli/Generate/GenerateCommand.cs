using System.CommandLine;
using Plumb.Cli.Computing;
using Plumb.Cli.Shell;
using Plumb.Data;
using Plumb.Formats;
using Plumb.Kernels;
using Plumb.Operators;

namespace Plumb.Cli.Generate;

/// <summary>Makes inputs to try Plumb on.</summary>
internal static class GenerateCommand
{
    private const long MaxEntries = 1L << 40;

    public static Command Create(Terminal terminal) =>
        new Command("generate", "Make a test matrix, or random vectors.") { Paper(terminal), Vectors(terminal) }
            .WithExamples("plumb generate paper --rows 100 --columns 10000 --condition 1e8 -o A.npz", "plumb generate vectors --length 10000 -o b.npy");

    private static Command Paper(Terminal terminal)
    {
        Option<string?> rows = Required("--rows", "M", "The short side.");
        Option<string?> columns = Required("--columns", "N", "The long side.");
        Option<string?> condition = Required("--condition", "K", "The condition number.");
        Option<bool> dense = Flag.Switch("--dense", "Add a dense matrix of rank 10.");
        Command command = new("paper", "The test matrix of Rokhlin and Tygert's paper: sparse, wide, and of a known condition number.") { rows, columns, condition, dense };
        Writes(command, terminal, (parsed, seed) => PaperMatrix.Generate(
            (int)parsed.Whole(rows, 1, int.MaxValue)!.Value, parsed.Whole(columns, 1, MaxEntries)!.Value, parsed.Number(condition, 1)!.Value, parsed.GetValue(dense), seed));
        return command.WithExamples("plumb generate paper --rows 1000 --columns 300000 --condition 1e8 -o A.npz");
    }

    private static Command Vectors(Terminal terminal)
    {
        Option<string?> length = Required("--length", "N", "Entries in each vector.");
        Option<string?> count = Flag.Text("--count", "K", "How many, one in each column. Default: one, as a flat list.");
        Option<bool> complex = Flag.Switch("--complex", "Give them imaginary parts too.");
        Command command = new("vectors", "Random vectors with standard normal entries.") { length, count, complex };
        Writes(command, terminal, (parsed, seed) =>
        {
            long entries = parsed.Whole(length, 1, MaxEntries)!.Value;
            return RandomVectors.Generate(entries, parsed.Whole(count, 1, MaxEntries / entries), parsed.GetValue(complex) ? Field.Complex : Field.Real, seed);
        });
        return command.WithExamples("plumb generate vectors --length 300000 --count 64 -o B.npy");
    }

    private static Option<string?> Required(string name, string value, string description)
    {
        Option<string?> option = Flag.Text(name, value, description);
        option.Required = true;
        return option;
    }

    private static void Writes(Command command, Terminal terminal, Func<ParseResult, long, IMatrixSource> generate)
    {
        Option<string?> seed = Flag.Text("--seed", "S", "Default: 1.");
        Option<string?> output = Flag.Text("--output", "FILE", "Where it goes, in the format of its extension. Default: standard output, as CSV.", "-o");
        Option<bool> quiet = Flag.Switch("--quiet", "No summary.");
        foreach (Option option in (Option[])[seed, output, quiet])
            command.Add(option);
        command.SetAction(parsed =>
        {
            string? path = parsed.GetValue(output) is { } given and not "-" ? given : null;
            if (path is not null)
                MatrixFile.CheckWritable(path);
            using IMatrixSource matrix = generate(parsed, parsed.Whole(seed, long.MinValue, long.MaxValue) ?? 1);
            using StagedOutputs outputs = new(terminal);
            outputs.Add(path, matrix);
            outputs.Commit();
            if (path is not null && !parsed.GetValue(quiet))
                terminal.Tell($"{matrix.Shape.Rows}×{matrix.Shape.Columns}, written to {Failure.OneLine(path)}");
        });
    }
}
