using System.CommandLine;
using Plumb.Cli.Shell;
using Plumb.Problem;

namespace Plumb.Cli.Computing;

/// <summary>The commands that run one job on a matrix.</summary>
internal static class SolveCommands
{
    public static Command Project(Terminal terminal)
    {
        Option<string?> onto = Flag.Text("--onto", "null|row", "The null space {x : Ax = 0}, the default, or the row space.");
        return new MatrixCommand(JobCommand.Project, "project", "Project vectors onto the null space or the row space of a matrix.")
            .Argument(Role.Vectors, "VECTORS", "One vector, or one in each column, with an entry for each column of the matrix.")
            .Setting(onto, (parsed, spec) => spec with { Onto = (Subspace?)parsed.Choice(onto) ?? Subspace.Null })
            .Input(Role.Offset, "--offset", "C", "Find the nearest point of {x : Ax = c}.")
            .Scale()
            .Build(terminal)
            .WithExamples("plumb project A.mtx b.npy -o z.npy", "plumb project X.csv y.csv --transpose    # remove the covariates X from y", "plumb project A.npz b.npy --offset c.npy --workers 4");
    }

    public static Command Lstsq(Terminal terminal) =>
        new MatrixCommand(JobCommand.Lstsq, "lstsq", "Find the x of least norm among those that minimise ‖Ax − b‖.")
            .Argument(Role.Vectors, "RHS", "One right-hand side, or one in each column, with an entry for each row of the matrix.")
            .WeightsAndRidge()
            .Residual()
            .Build(terminal)
            .WithExamples("plumb lstsq A.npy b.npy -o x.npy --report report.json", "plumb lstsq 'shards/part*.npy' b.npy --ridge 0.1 --residual r.npy");

    public static Command Leverage(Terminal terminal) =>
        new MatrixCommand(JobCommand.Leverage, "leverage", "Compute the diagonal of the projector: one score for each index of the long side.")
            .WeightsAndRidge()
            .Scale()
            .Build(terminal)
            .WithExamples("plumb leverage X.npy -o scores.npy");

    public static Command Factor(Terminal terminal) =>
        new MatrixCommand(JobCommand.Factor, "factor", "Save a matrix's factorization, for --factor on the other commands.")
            .WeightsAndRidge()
            .Scale()
            .Build(terminal)
            .WithExamples("plumb factor A.npz -o A.factor", "plumb project A.npz b.npy --factor A.factor");
}
