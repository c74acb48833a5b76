using System.CommandLine;
using Plumb.Cli.Shell;

namespace Plumb.Cli.Regress;

/// <summary>The options that describe a model.</summary>
internal sealed class ModelFlags
{
    private readonly Option<string?> _target = Flag.Text("--target", "NAME", "The column to explain. A LIBSVM file needs none.");
    private readonly Option<string[]> _columns = Names("--columns", "The columns that explain it. Default: all others.");
    private readonly Option<string[]> _exclude = Names("--exclude", "Columns to leave out, such as an id.");
    private readonly Option<string[]> _categorical = Names("--categorical", "Columns of numbers that are categories.");
    private readonly Option<bool> _noIntercept = Flag.Switch("--no-intercept", "Fit through the origin.");
    private readonly Option<string?> _weights = Flag.Text("--weights", "NAME", "The column with each row's weight, 0 or more.");
    private readonly Option<string?> _ridge = Flag.Text("--ridge", "L", "Add L times the squares of the coefficients, the intercept aside.");

    public ModelFlags(Command command)
    {
        foreach (Option option in (Option[])[_target, _columns, _exclude, _categorical, _noIntercept, _weights, _ridge])
            command.Add(option);
    }

    public ModelSpec Read(ParseResult parsed) => new(
        parsed.GetValue(_target),
        parsed.GetResult(_columns) is null ? null : Split(parsed.GetValue(_columns)),
        Split(parsed.GetValue(_exclude)),
        Split(parsed.GetValue(_categorical)),
        parsed.GetValue(_weights),
        !parsed.GetValue(_noIntercept),
        parsed.Number(_ridge, 0) ?? 0);

    private static Option<string[]> Names(string name, string description) => new(name) { HelpName = "a,b", Description = description };

    /// <summary>Names are separated by commas; a comma inside one is written \,.</summary>
    private static string[] Split(string[]? lists) =>
    [
        .. (lists ?? [])
            .SelectMany(list => list.Replace(@"\,", "\0", StringComparison.Ordinal).Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))
            .Select(name => name.Replace('\0', ',')),
    ];
}
