namespace Plumb.Cli.Tests;

/// <summary>A problem that can be checked by eye: A adds the first two entries of x, and the last two.</summary>
internal static class Sums
{
    public const string Matrix = "1,1,0,0\n0,0,1,1\n";
    public const string Vector = "[1, 3, 5, 9]";
    public const string VectorCsv = "1\n3\n5\n9\n";

    /// <summary>Factoring it takes far longer than any test.</summary>
    public const string EndlessMatrix = "operator:paper?rows=100&columns=2000000000&condition=100";

    public const string EndlessJob = $$"""{"command": "factor", "matrix": "{{EndlessMatrix}}"}""";

    public static double[] NullPart => [-1, 1, -2, 2];

    public static double[] RowPart => [2, 2, 7, 7];

    public static void AssertClose(double[] expected, double[] actual) =>
        Assert.InRange(SmallProblem.RelativeError(expected, actual), 0, 2 * SmallProblem.Epsilon);
}
