using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Plumb.Cli.Tests.Computing;

public sealed class GenerateTests
{
    [Fact]
    public void The_test_matrix_has_the_condition_number_that_was_asked_for()
    {
        var matrix = Generated("generate", "paper", "--rows", "10", "--columns", "40", "--condition", "1e4");

        Assert.Equal((10, 40), (matrix.RowCount, matrix.ColumnCount));
        Assert.Equal(1, matrix.ConditionNumber().Real / 1e4, 100 * 1e4 * SmallProblem.Epsilon);
        Assert.Equal(5 * 40, matrix.Enumerate().Count(entry => entry != 0));
    }

    [Fact]
    public void The_dense_test_matrix_differs_by_rank_ten()
    {
        string[] command = ["generate", "paper", "--rows", "20", "--columns", "40", "--condition", "100"];

        var difference = Generated([.. command, "--dense"]) - Generated(command);

        Assert.Equal(10, difference.Svd().S.Count(value => value.Real > 1000 * SmallProblem.Epsilon));
    }

    [Fact]
    public void Random_vectors_are_standard_normal_and_follow_their_seed()
    {
        const int Count = 20_000;
        string[] command = ["generate", "vectors", "--length", "1e4", "--count", "2"];

        var numbers = PlumbCommand.Run(command).Succeeded().Numbers;

        Assert.Equal(Count, numbers.Distinct().Count());
        Assert.Equal(0, numbers.Average(), 5 / Math.Sqrt(Count));
        Assert.Equal(1, numbers.Average(x => x * x), 5 * Math.Sqrt(2.0 / Count));
        Assert.Equal(numbers, PlumbCommand.Run(command).Numbers);
        Assert.NotEqual(numbers, PlumbCommand.Run([.. command, "--seed", "2"]).Succeeded().Numbers);
    }

    [Fact]
    public void A_missing_size_is_named() =>
        PlumbCommand.Run("generate", "paper", "--rows", "10", "--condition", "10").Failed(2, "--columns");

    private static Matrix<Complex> Generated(params string[] command) =>
        MatrixText.Parse(PlumbCommand.Run(command).Succeeded().Output);
}
