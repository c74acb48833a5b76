using Plumb.Cli.Backends;
using Plumb.Cli.Computing;
using Plumb.Cli.Shell;
using Plumb.Data;
using Plumb.Regression;
using Plumb.Running;

namespace Plumb.Cli.Regress;

/// <summary>Solves a regression where the command line says. It keeps the job's residual and report.</summary>
/// <param name="factorPath">A saved factor of the design matrix, or null.</param>
internal sealed class BackendSolver(JobRun run, string? factorPath) : ISolver, IDisposable
{
    private JobOutcome? _outcome;

    /// <summary>In the problem's rescaled units; null unless the command line asks for it.</summary>
    public IMatrixSource? Residual => Outcome.Residual;

    private JobOutcome Outcome => _outcome ?? throw new InvalidOperationException("Nothing has been solved.");

    /// <summary>Refuses the names that only a cluster or an operator could make sense of.</summary>
    public static void RequireLocalFiles(string table, OutputPaths outputs)
    {
        bool writesOnCluster = JobInput.IsClusterPath(outputs.Result) || JobInput.IsClusterPath(outputs.Residual);
        if (!new JobInput(table).IsPath || writesOnCluster)
        {
            throw new CommandException(
                ExitCode.BadInput,
                "regress reads its table and writes its outputs on this machine, "
                + "so it takes no @NAME, operator: or data: path");
        }
    }

    public Solution Solve(RegressionProblem problem)
    {
        _outcome = run.Compute(Request(problem));
        using MatrixData estimates = _outcome.Result!.Read(Axis.Columns, 0, 1);
        return Solution.Of(estimates.ToDense(), _outcome.Statistics!, _outcome.Warnings);
    }

    /// <summary>Hands the job to the cluster and prints its id.</summary>
    public void Submit(RegressionProblem problem) => run.Submit(Request(problem));

    /// <summary>The job's report, with the time that the table took and all of the model's warnings.</summary>
    public RunReport Report(double tableSeconds, IReadOnlyList<string> warnings) =>
        run.Report(Outcome with { LoadSeconds = tableSeconds + Outcome.LoadSeconds, Warnings = warnings });

    public void Dispose() => _outcome?.Dispose();

    private JobRequest Request(RegressionProblem problem)
    {
        Dictionary<Role, JobInput> inputs = [];
        foreach ((Role role, MatrixData data) in problem.Inputs)
            inputs[role] = new(problem.TableName, data);
        if (factorPath is not null)
            inputs[Role.Factor] = new(factorPath);
        return new(problem.Spec with { WantResidual = run.Paths.Residual is not null }, inputs);
    }
}
