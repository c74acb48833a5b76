using System.CommandLine;
using Plumb.Cli.Shell;
using Plumb.Problem;

namespace Plumb.Cli.Computing;

/// <summary>The commands that run one job on a matrix.</summary>
internal static class SolveCommands
{
    public static Command Project(Terminal terminal)
    {
        const string Purpose = "Project vectors onto the null space or the row space of a matrix.";
        const string Vectors = "One vector, or one in each column, with an entry for each column of the matrix.";
        var onto = Flag.Text("--onto", "null|row", "The null space {x : Ax = 0}, the default, or the row space.");
        return new MatrixCommand(JobCommand.Project, "project", Purpose)
            .Argument(Role.Vectors, "VECTORS", Vectors)
            .Setting(onto, (parsed, spec) => spec with { Onto = (Subspace?)parsed.Choice(onto) ?? Subspace.Null })
            .Input(Role.Offset, "--offset", "C", "Find the nearest point of {x : Ax = c}.")
            .Scale()
            .Build(terminal)
            .WithExamples(
                "plumb project A.mtx b.npy -o z.npy",
                "plumb project X.csv y.csv --transpose    # remove the covariates X from y",
                "plumb project A.npz b.npy --offset c.npy --workers 4");
    }

    public static Command Lstsq(Terminal terminal)
    {
        const string Purpose = "Find the x of least norm among those that minimise ‖Ax − b‖.";
        const string Vectors = "One right-hand side, or one in each column, with an entry for each row of the matrix.";
        return new MatrixCommand(JobCommand.Lstsq, "lstsq", Purpose)
            .Argument(Role.Vectors, "RHS", Vectors)
            .WeightsAndRidge()
            .Residual()
            .Build(terminal)
            .WithExamples(
                "plumb lstsq A.npy b.npy -o x.npy --report report.json",
                "plumb lstsq 'shards/part*.npy' b.npy --ridge 0.1 --residual r.npy");
    }

    public static Command Leverage(Terminal terminal)
    {
        const string Purpose = "Compute the diagonal of the projector: one score for each index of the long side.";
        return new MatrixCommand(JobCommand.Leverage, "leverage", Purpose)
            .WeightsAndRidge()
            .Scale()
            .Build(terminal)
            .WithExamples("plumb leverage X.npy -o scores.npy");
    }

    public static Command Factor(Terminal terminal)
    {
        const string Purpose = "Save a matrix's factorization, for --factor on the other commands.";
        return new MatrixCommand(JobCommand.Factor, "factor", Purpose)
            .WeightsAndRidge()
            .Scale()
            .Build(terminal)
            .WithExamples("plumb factor A.npz -o A.factor", "plumb project A.npz b.npy --factor A.factor");
    }
}
