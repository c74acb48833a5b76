using System.CommandLine;
using Plumb.Cli.Backends;
using Plumb.Cli.Computing;
using Plumb.Cli.Shell;
using Plumb.Formats;
using Plumb.Running;

namespace Plumb.Cli.Regress;

/// <summary>Reads a table here, fits its model on any backend, and prints the coefficients with their statistics.</summary>
internal static class RegressCommand
{
    public static Command Create(Terminal terminal)
    {
        Argument<string> table = new("TABLE") { Description = "A CSV, Parquet or LIBSVM file, or a quoted glob or a folder of them." };
        Option<string?> residual = Flag.Text("--residual", "FILE", "Also write the residual of each row kept.");
        Option<string?> factor = Flag.Text("--factor", "FILE", "Reuse what 'plumb factor' saved for this design matrix.");
        Command command = new("regress", "Fit a linear model of one column of a table on the others.") { table };
        ModelFlags model = new(command);
        command.Add(residual);
        command.Add(factor);
        RunFlags flags = new(command, "Where the coefficients go. Default: standard output, as CSV unless it is a terminal.");
        command.SetAction(parsed =>
        {
            using JobRun run = flags.Read(parsed, terminal, parsed.GetValue(residual));
            Run(new(parsed.GetRequiredValue(table)), model.Read(parsed), parsed.GetValue(factor), run, terminal);
        });
        return command.WithExamples("plumb regress houses.csv --target price", "plumb regress sales.parquet --target units --columns price,store --categorical store -o fit.csv");
    }

    private static void Run(JobInput table, ModelSpec spec, string? factorPath, JobRun run, Terminal terminal)
    {
        if (!table.IsPath || JobInput.IsClusterPath(run.Paths.Result) || JobInput.IsClusterPath(run.Paths.Residual))
            throw new CommandException(ExitCode.BadInput, "regress reads its table and writes its outputs on this machine, so it takes no @NAME, operator: or data: path");
        run.Paths.Check(factorPath is null ? [table.Name] : [table.Name, factorPath]);
        using Model model = Load(table.Name, spec, run, terminal.Cancellation);
        double loadSeconds = run.Seconds;
        JobRequest request = model.Request(run.Options, run.Paths.Residual is not null, factorPath);
        if (run.Detach)
        {
            if (model.DesignExponent != 0 || model.TargetExponent != 0)
                throw new CommandException(ExitCode.BadInput, $"{model.TableName}: numbers this large or small are rescaled by this command, so the job cannot be detached");
            run.Submit(request);
            terminal.Warn($"a detached regression gives the estimates alone, in this order: {Listing.Of(model.Terms)}");
            return;
        }

        using JobOutcome outcome = run.Compute(request);
        Fit fit = new(model, outcome.Result!, outcome.Statistics!);
        using StagedOutputs outputs = new(terminal);
        CoefficientFile.Stage(outputs, run.Paths.Result, fit.Coefficients, terminal.OutputIsScreen);
        if (outcome.Residual is { } residual)
            outputs.Add(run.Paths.Residual, model.Unscale(residual));
        RunReport report = run.Report(outcome with { LoadSeconds = loadSeconds + outcome.LoadSeconds, Warnings = [.. outcome.Warnings, .. fit.Warnings] });
        outputs.AddReport(run.Paths.Report, report, fit.AddToReport);
        run.Finish(outputs, report.Warnings, $"{Failure.OneLine(fit.Describe())}\n{Summary.Of(report)}");
    }

    private static Model Load(string path, ModelSpec spec, JobRun run, CancellationToken cancellation) =>
        new(TableFile.Read(path, run.Reading, spec.Request, cancellation), spec, run.Options.ThreadCount, cancellation);
}
