using System.CommandLine;
using Plumb.Cli.Backends;
using Plumb.Cli.Shell;
using Plumb.Problem;

namespace Plumb.Cli.Computing;

/// <summary>
/// Builds a command that runs one job on a matrix. Each call adds an argument or an option, and says what it means for
/// the job.
/// </summary>
internal sealed class MatrixCommand
{
    private readonly Command _command;
    private readonly JobCommand _job;
    private readonly List<(Role Role, Func<ParseResult, string?> Name)> _inputs = [];
    private readonly List<Func<ParseResult, JobSpec, JobSpec>> _settings = [];
    private readonly Option<string[]> _operators = OperatorAssemblies.Flag();
    private Option<string?>? _residual;

    public MatrixCommand(JobCommand job, string name, string description)
    {
        _job = job;
        _command = new(name, description);
        Argument(
            Role.Matrix,
            "MATRIX",
            "A file, a quoted glob or a folder of shards, operator:NAME?…, or on a cluster @NAME or data:PATH.");
    }

    public MatrixCommand Argument(Role role, string name, string description)
    {
        Argument<string> argument = new(name) { Description = description };
        _command.Add(argument);
        _inputs.Add((role, parsed => parsed.GetValue(argument)));
        return this;
    }

    public MatrixCommand Input(Role role, string name, string value, string description)
    {
        Option<string?> option = Flag.Text(name, value, description);
        _command.Add(option);
        _inputs.Add((role, parsed => parsed.GetValue(option)));
        return this;
    }

    public MatrixCommand Setting(Option option, Func<ParseResult, JobSpec, JobSpec> apply)
    {
        _command.Add(option);
        _settings.Add(apply);
        return this;
    }

    public MatrixCommand Scale() => Input(Role.Scale, "--scale", "D", "Use A·diag(d), with one d for each column.");

    public MatrixCommand WeightsAndRidge()
    {
        Option<string?> ridge = Flag.Text("--ridge", "L", "Add L·‖x‖² to the sum of squares.");
        return Input(Role.Weights, "--weights", "W", "One weight, 0 or more, for each row's square.")
            .Setting(ridge, (parsed, spec) => spec with { Ridge = parsed.Number(ridge, 0) ?? 0 });
    }

    public MatrixCommand Residual()
    {
        Option<string?> residual = Flag.Text("--residual", "FILE", "Also write b − Ax.");
        _residual = residual;
        return Setting(residual, (parsed, spec) => spec with { WantResidual = parsed.GetValue(residual) is not null });
    }

    public Command Build(Terminal terminal)
    {
        Option<bool> transpose = Flag.Switch("--transpose", "Use the conjugate transpose of the matrix.");
        Setting(transpose, (parsed, spec) => spec with { Transpose = parsed.GetValue(transpose) });
        if (_job != JobCommand.Factor)
            Input(Role.Factor, "--factor", "FILE", "Reuse what 'plumb factor' saved for this matrix.");
        RunFlags flags = _job == JobCommand.Factor ? new(_command, "Where the factor goes.") : new(_command);
        _command.Add(_operators);
        _command.SetAction(parsed => Run(parsed, flags, terminal));
        return _command;
    }

    private void Run(ParseResult parsed, RunFlags flags, Terminal terminal)
    {
        using JobRun run = flags.Read(parsed, terminal, _residual is null ? null : parsed.GetValue(_residual));
        JobRequest request = Request(parsed, run);
        if (run.Detach)
        {
            run.Submit(request);
            return;
        }

        if (_job == JobCommand.Factor)
            StagedOutputs.RequireFactorPath(run.Paths);
        run.Paths.Check(InputsToKeep(request), resultIsMatrix: _job != JobCommand.Factor);
        using JobOutcome outcome = run.Compute(request);
        run.Deliver(outcome);
    }

    /// <summary>Only the vectors may be replaced, and only by their result: an iteration in place.</summary>
    private static List<string> InputsToKeep(JobRequest request)
    {
        List<string> paths = [];
        foreach ((Role role, JobInput input) in request.Inputs)
        {
            bool isUpdatedInPlace = role == Role.Vectors && input.Name == request.ResultPath;
            if (input.IsPath && !isUpdatedInPlace)
                paths.Add(input.Name);
        }

        return paths;
    }

    private static JobInput Named(Role role, string name)
    {
        if (name.Length > 0)
            return new(name);
        string noun = role.ToString().ToLowerInvariant();
        throw new CommandException(ExitCode.BadInput, $"the name of the {noun} file is empty");
    }

    private JobRequest Request(ParseResult parsed, JobRun run)
    {
        JobSpec spec = new(_job) { Options = run.Options };
        foreach (Func<ParseResult, JobSpec, JobSpec> apply in _settings)
            spec = apply(parsed, spec);
        Dictionary<Role, JobInput> inputs = [];
        foreach ((Role role, Func<ParseResult, string?> read) in _inputs)
        {
            if (read(parsed) is { } name)
                inputs[role] = Named(role, name);
        }

        return new(spec, inputs)
        {
            Reading = run.Reading,
            OperatorAssemblies = parsed.GetValue(_operators) ?? [],
            ResultPath = run.Paths.Result,
            ResidualPath = run.Paths.Residual,
        };
    }
}
