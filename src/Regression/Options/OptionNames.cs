namespace Plumb.Regression;

/// <summary>
/// What a caller calls the options that messages advise changing, so that the advice can be followed where it is
/// read: a property in a program, a flag on a command line.
/// </summary>
internal sealed record OptionNames(string Target, string Columns, string Exclude, string Categorical)
{
    public static OptionNames Library { get; } = new(
        Target: "RegressionOptions.Target",
        Columns: "RegressionOptions.Columns",
        Exclude: "RegressionOptions.Exclude",
        Categorical: "RegressionOptions.Categorical");
}
