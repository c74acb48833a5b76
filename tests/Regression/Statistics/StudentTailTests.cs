namespace Plumb.Regression.Tests;

public sealed class StudentTailTests
{
    private const double Epsilon = 2.220446049250313e-16;

    /// <summary>The expected values are mpmath's, at 50 digits.</summary>
    [Theory]
    [InlineData(0, 5, 1)]
    [InlineData(1e-9, 2e6, 0.9999999992021156)]
    [InlineData(0.5, 3, 0.651447964848151)]
    [InlineData(0.999, 1e6, 0.31779493301120915)]
    [InlineData(1.001, 1e6, 0.31682705059707356)]
    [InlineData(1.7, 2e6, 0.08913108100372034)]
    [InlineData(-2, 10, 0.07338803477074037)]
    [InlineData(3, 1e7, 0.0026998027110371613)]
    [InlineData(8, 2.5, 0.007656644131043447)]
    [InlineData(30, 100, 8.380332558688292e-52)]
    [InlineData(37, 2e6, 1.447748646347501e-299)]
    [InlineData(1000, 50, 3.341961365623946e-109)]
    [InlineData(1e100, 2, 1e-200)]
    [InlineData(5, 1e9, 5.733032403951629e-7)]
    [InlineData(double.PositiveInfinity, 4, 0)]
    public void The_tail_keeps_its_relative_accuracy(double t, double freedom, double expected)
    {
        // The beta function's logarithm, about ν·log ν, is rounded on the way.
        var tolerance = 2 * Epsilon * (500 + (freedom * Math.Log(freedom)));

        Assert.Equal(expected, StudentTail.TwoSided(t, freedom), tolerance * expected);
    }
}
