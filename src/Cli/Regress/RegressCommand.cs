using System.CommandLine;
using Plumb.Cli.Computing;
using Plumb.Cli.Shell;
using Plumb.Formats;
using Plumb.Regression;
using Plumb.Running;

namespace Plumb.Cli.Regress;

/// <summary>Reads a table here, fits its model on any backend, and prints the coefficients.</summary>
internal sealed class RegressCommand(JobRun run, Terminal terminal)
{
    public static Command Create(Terminal terminal)
    {
        Argument<string> table = new("TABLE")
        {
            Description = "A CSV, Parquet or LIBSVM file, or a quoted glob or a folder of them.",
        };
        Option<string?> residual = Flag.Text("--residual", "FILE", "Also write the residual of each row kept.");
        Option<string?> factor =
            Flag.Text("--factor", "FILE", "Reuse what 'plumb factor' saved for this design matrix.");
        Command command = new("regress", "Fit a linear model of one column of a table on the others.") { table };
        ModelFlags modelFlags = new(command);
        command.Add(residual);
        command.Add(factor);
        RunFlags runFlags =
            new(command, "Where the coefficients go. Default: standard output, as CSV unless it is a terminal.");
        command.SetAction(parsed =>
        {
            using JobRun run = runFlags.Read(parsed, terminal, parsed.GetValue(residual));
            RegressionOptions options = modelFlags.Read(parsed, run.Options);
            new RegressCommand(run, terminal).Run(parsed.GetRequiredValue(table), options, parsed.GetValue(factor));
        });
        return command.WithExamples(
            "plumb regress houses.csv --target price",
            "plumb regress sales.parquet --target units --columns price,store --categorical store -o fit.csv");
    }

    private void Run(string tablePath, RegressionOptions options, string? factorPath)
    {
        BackendSolver.RequireLocalFiles(tablePath, run.Paths);
        run.Paths.Check(factorPath is null ? [tablePath] : [tablePath, factorPath]);
        using RegressionProblem problem = Read(tablePath, options);
        using BackendSolver solver = new(run, factorPath);
        if (run.Detach)
            Detach(problem, solver);
        else
            FitAndPrint(problem, solver);
    }

    /// <summary>A method of its own, so that no variable holds the table during the fit.</summary>
    private RegressionProblem Read(string path, RegressionOptions options)
    {
        InputOptions.CheckApply(run.Reading, role => role == Role.Matrix);
        Table table = ModelTable.Read(path, options, run.Reading.For(Role.Matrix), terminal.Cancellation);
        return new(table, options, terminal.Cancellation);
    }

    private void Detach(RegressionProblem problem, BackendSolver solver)
    {
        if (!problem.Rescaling.IsIdentity)
        {
            throw new CommandException(
                ExitCode.BadInput,
                $"{problem.TableName}: numbers this large or small are rescaled by this command, "
                + "so the job cannot be detached");
        }

        solver.Submit(problem);
        terminal.Warn($"a detached regression gives the estimates alone, in this order: {NameList.Of(problem.Terms)}");
    }

    private void FitAndPrint(RegressionProblem problem, BackendSolver solver)
    {
        double tableSeconds = run.Seconds;

        // The run has heard the reader's notes, and reports them itself.
        LinearModel model = LinearModel.Fit(problem, solver, readerNotes: []);

        using StagedOutputs outputs = new(terminal);
        CoefficientFile.Stage(outputs, run.Paths.Result, model.Coefficients, terminal.OutputIsScreen);
        if (solver.Residual is { } residual)
            outputs.Add(run.Paths.Residual, problem.Restore(residual));
        RunReport report = solver.Report(tableSeconds, model.Warnings);
        outputs.AddReport(run.Paths.Report, report, json => ModelSummary.AddToReport(json, model));
        run.Finish(outputs, report.Warnings, $"{ModelSummary.Of(model, problem.TargetName)}\n{Summary.Of(report)}");
    }
}
