using System.Globalization;
using MathNet.Numerics.LinearAlgebra;
using Plumb.Data;
using Plumb.Operators;

namespace Plumb.Core.Tests;

public class OperatorTests
{
    private static readonly OperatorCatalog Catalog = new([typeof(OperatorTests).Assembly], SettingNames.Library);

    [Theory]
    [InlineData(40, 1e4)]
    [InlineData(6, 1e8)]
    [InlineData(4, 10)]
    public void The_test_matrix_has_its_condition_number(int m, double condition) =>
        Assert.Equal(1, Entries(m, 7 * m, condition, dense: false).ConditionNumber() / condition, 1e-6);

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(1000)]
    [InlineData(1025)]
    public void A_permutation_hits_every_index_once(int size)
    {
        Permutation permutation = new(size, new(7));
        Assert.Equal(Enumerable.Range(0, size), Enumerable.Range(0, size).Select(i => (int)permutation[i]).Order());
    }

    [Theory]
    [InlineData(false, SketchKind.Sparse)]
    [InlineData(true, SketchKind.Sparse)]
    [InlineData(true, SketchKind.Uniform)]
    public void The_generated_operator_is_the_written_matrix(bool dense, SketchKind sketch)
    {
        var (a, b) = (Entries(20, 40_000, 100, dense), Problems.Real(40_000, 4, 1));
        var data = (MatrixData)Catalog.Open($"operator:paper?rows=20&columns=40000&condition=100&dense={dense}");
        var generated = LinearMap.Of(data).Factor(new() { Sketch = sketch });

        // Writing the dense variant out rounds its entries, which moves the projection by ε·κ.
        var expected = a.Factor().Project(b, Subspace.Null).ToComplex();
        Problems.AssertClose(expected, generated.Project(b, Subspace.Null).ToComplex(), 100 * Problems.Epsilon);
    }

    [Fact]
    public void A_provider_makes_its_blocks_in_place()
    {
        // Row i of this operator marks every third column, so its null-space projection removes each group's mean.
        double[] b = Problems.Vector(30_000, 1);
        double[] means = [.. Enumerable.Range(0, 3).Select(i => b.Where((_, j) => j % 3 == i).Average())];
        var map = LinearMap.Of(Catalog.Open("operator:groups?columns=30000").Read(Axis.Columns, 0, b.Length));
        double[] expected = [.. b.Select((entry, j) => entry - means[j % 3])];
        Problems.AssertClose(expected, map.Factor().Project(b, Subspace.Null), 10 * Problems.Epsilon);
    }

    [Theory]
    [InlineData("operator:nothing", "known: paper, groups")]
    [InlineData("operator:paper?rows=10", "needs a valid 'columns'")]
    [InlineData("operator:paper?rows=10&columns=5&condition=10", "not 10×5")]
    [InlineData("operator:paper?row=10", "no parameter 'row'")]
    [InlineData("operator:groups?columns=many", "operator:groups: ")]
    public void A_bad_address_is_explained(string address, string cause) =>
        Assert.Contains(cause, Assert.Throws<InvalidInputException>(() => Catalog.Open(address)).Message);

    private static Matrix<double> Entries(int m, int n, double condition, bool dense)
    {
        var view = PaperMatrix.Generate(m, n, condition, dense, 1).Read(Axis.Columns, 0, n).ToDense();
        return Matrix<double>.Build.Dense(m, n, (i, j) => view[i, j].Real);
    }
}

public sealed class GroupsProvider : IOperatorProvider<double>
{
    public string Name => "groups";

    public (int Rows, long Columns) GetSize(IReadOnlyDictionary<string, string> parameters) =>
        (3, long.Parse(parameters["columns"], CultureInfo.InvariantCulture));

    public ILinearOperator<double> CreateBlock(
        IReadOnlyDictionary<string, string> parameters, long firstColumn, int columns)
    {
        double Entry(int i, int j) => (firstColumn + j) % 3 == i ? 1 : 0;
        return new MatrixOperator<double>(Matrix<double>.Build.Dense(3, columns, Entry));
    }
}
