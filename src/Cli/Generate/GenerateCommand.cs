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
    /// <summary>Beyond any machine's memory, and far from overflowing a count of bytes.</summary>
    private const long MaxEntries = 1L << 40;

    private delegate IMatrixSource Generator(ParseResult parsed, long seed);

    public static Command Create(Terminal terminal)
    {
        Command command = new("generate", "Make a test matrix, or random vectors.")
        {
            Paper(terminal),
            Vectors(terminal),
        };
        return command.WithExamples(
            "plumb generate paper --rows 100 --columns 10000 --condition 1e8 -o A.npz",
            "plumb generate vectors --length 10000 -o b.npy");
    }

    private static Command Paper(Terminal terminal)
    {
        const string Description =
            "The test matrix of Rokhlin and Tygert's paper: sparse, wide, and of a known condition number.";
        Option<string?> rows = Required("--rows", "M", "The short side.");
        Option<string?> columns = Required("--columns", "N", "The long side.");
        Option<string?> condition = Required("--condition", "K", "The condition number.");
        Option<bool> dense = Flag.Switch("--dense", "Add a dense matrix of rank 10.");
        Command command = new("paper", Description) { rows, columns, condition, dense };
        WriteOnInvoke(command, terminal, (parsed, seed) =>
        {
            int m = (int)parsed.Whole(rows, 1, int.MaxValue)!.Value;
            long n = parsed.Whole(columns, 1, MaxEntries)!.Value;
            double kappa = parsed.Number(condition, least: 1)!.Value;
            return PaperMatrix.Generate(m, n, kappa, parsed.GetValue(dense), seed);
        });
        return command.WithExamples("plumb generate paper --rows 1000 --columns 300000 --condition 1e8 -o A.npz");
    }

    private static Command Vectors(Terminal terminal)
    {
        Option<string?> length = Required("--length", "N", "Entries in each vector.");
        Option<string?> count =
            Flag.Text("--count", "K", "How many, one in each column. Default: one, as a flat list.");
        Option<bool> complex = Flag.Switch("--complex", "Give them imaginary parts too.");
        Command command = new("vectors", "Random vectors with standard normal entries.") { length, count, complex };
        WriteOnInvoke(command, terminal, (parsed, seed) =>
        {
            long entries = parsed.Whole(length, 1, MaxEntries)!.Value;
            long? vectors = parsed.Whole(count, 1, MaxEntries / entries);
            Field field = parsed.GetValue(complex) ? Field.Complex : Field.Real;
            return RandomVectors.Generate(entries, vectors, field, seed);
        });
        return command.WithExamples("plumb generate vectors --length 300000 --count 64 -o B.npy");
    }

    private static Option<string?> Required(string name, string value, string description)
    {
        Option<string?> option = Flag.Text(name, value, description);
        option.Required = true;
        return option;
    }

    /// <summary>Adds the options that all generators share, and the action that writes what this one makes.</summary>
    private static void WriteOnInvoke(Command command, Terminal terminal, Generator generate)
    {
        const string OutputHelp = "Where it goes, in the format of its extension. Default: standard output, as CSV.";
        Option<string?> seed = Flag.Text("--seed", "S", "Default: 1.");
        Option<string?> output = Flag.Text("--output", "FILE", OutputHelp, "-o");
        Option<bool> quiet = Flag.Switch("--quiet", "No summary.");
        command.Add(seed);
        command.Add(output);
        command.Add(quiet);
        command.SetAction(parsed =>
        {
            string? given = parsed.GetValue(output);
            string? path = given == "-" ? null : given;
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
