using System.CommandLine;
using Plumb.Cli.Shell;
using Plumb.Formats;
using Plumb.Regression;

namespace Plumb.Cli.Regress;

/// <summary>The options that describe a model.</summary>
internal sealed class ModelFlags
{
    private readonly Option<string?> _target =
        Flag.Text("--target", "NAME", "The column to explain. A LIBSVM file needs none.");

    private readonly Option<string[]> _columns =
        ListOfNames("--columns", "The columns that explain it. Default: all others.");

    private readonly Option<string[]> _exclude =
        ListOfNames("--exclude", "Columns to leave out, such as an id.");

    private readonly Option<string[]> _categorical =
        ListOfNames("--categorical", "Columns of numbers that are categories.");

    private readonly Option<bool> _noIntercept =
        Flag.Switch("--no-intercept", "Fit through the origin.");

    private readonly Option<string?> _weights =
        Flag.Text("--weights", "NAME", "The column with each row's weight, 0 or more.");

    private readonly Option<string?> _ridge =
        Flag.Text("--ridge", "L", "Add L times the squares of the coefficients, the intercept aside.");

    public ModelFlags(Command command)
    {
        Option[] options = [_target, _columns, _exclude, _categorical, _noIntercept, _weights, _ridge];
        foreach (Option option in options)
            command.Add(option);
    }

    public RegressionOptions Read(ParseResult parsed, FactorOptions solver) => new()
    {
        Target = parsed.GetValue(_target),
        Columns = parsed.GetResult(_columns) is null ? null : Names(parsed, _columns),
        Exclude = Names(parsed, _exclude),
        Categorical = Names(parsed, _categorical),
        Weights = parsed.GetValue(_weights),
        Intercept = !parsed.GetValue(_noIntercept),
        Ridge = parsed.Number(_ridge, least: 0) ?? 0,
        Solver = solver,
        Names = new(_target.Name, _columns.Name, _exclude.Name, _categorical.Name),
    };

    private static Option<string[]> ListOfNames(string name, string description) =>
        new(name) { HelpName = "a,b", Description = description };

    /// <summary>The option may be given several times.</summary>
    private static string[] Names(ParseResult parsed, Option<string[]> option) =>
        [.. (parsed.GetValue(option) ?? []).SelectMany(CommaList.Split)];
}
