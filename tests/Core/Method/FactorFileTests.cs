using MathNet.Numerics.LinearAlgebra;

namespace Plumb.Core.Tests;

public class FactorFileTests
{
    /// <summary>A quadratic in 0 … 39, and a fourth column that is the sum of the first two.</summary>
    private static readonly Matrix<double> Polynomial =
        Matrix<double>.Build.Dense(40, 4, (i, j) => j == 3 ? 1 + i : Math.Pow(i, j));

    /// <summary>Two heavy rows leave the rest of the fit to rows that doubles cannot see beside them.</summary>
    private static readonly LinearMap Stiff =
        Polynomial.AsLinearMap().WithWeights([.. Enumerable.Range(0, 40).Select(i => i is 3 or 7 ? 1e40 : 1)]);

    [Theory]
    [InlineData("stiff-v2.factor", true)]
    [InlineData("stiff-v1.factor", false)]
    public void A_file_in_multiprecision_opens_and_so_does_one_of_version_1_that_lost_rank(string name, bool isWhole)
    {
        byte[] stored = File.ReadAllBytes(Path.Combine(TestData.RepositoryRoot, "tests/Core/Method/Stored", name));
        double[] y = [.. Enumerable.Range(0, 40).Select(i => 4.0 + (5 * i) + (5 * i * i))];

        var factorization = Stiff.LoadFactor(new MemoryStream(stored));

        Assert.Equal(isWhole ? 3 : 2, Method.FactorFile.Read(new MemoryStream(stored)).Rank);
        Assert.Equal(3, factorization.Rank);
        Problems.AssertClose([1, 2, 5, 3], factorization.Solve(y), Problems.Epsilon);
    }

    [Fact]
    public void A_file_of_version_1_opens()
    {
        string path = Path.Combine(TestData.RepositoryRoot, "tests/Core/Method/Stored/polynomial-v1.factor");
        using var file = File.OpenRead(path);
        double[] y = [.. Enumerable.Range(0, 40).Select(i => 4.0 + (5 * i) + (5 * i * i))];

        var factorization = Polynomial.AsLinearMap().LoadFactor(file);

        Assert.Equal(3, factorization.Rank);
        Problems.AssertClose([1, 2, 5, 3], factorization.Solve(y), Problems.Epsilon);
    }

    [Theory]
    [InlineData(Form.RowMajor, SolveMethod.Direct)]
    [InlineData(Form.Sparse, SolveMethod.Iterative)]
    [InlineData(Form.Operator, SolveMethod.Direct)]
    public void A_saved_factor_gives_the_same_bits(Form form, SolveMethod method)
    {
        var map = Problems.Complex(7, 100, 1).As(form);
        var b = Problems.Complex(100, 2, 2);
        FactorOptions options = new() { Refinements = 0, Method = method, Seed = 5 };
        var original = map.Factor(options);
        var loaded = map.LoadFactor(new MemoryStream(Bytes(original)), new() { Refinements = 0 });
        Assert.Equal(original.Project(b, Subspace.Null), loaded.Project(b, Subspace.Null));
    }

    [Fact]
    public void It_belongs_to_its_matrix_in_any_storage_and_to_no_other()
    {
        byte[] saved = Bytes(Polynomial.Factor());
        Assert.Equal(3, Polynomial.As(Form.Sparse).LoadFactor(new MemoryStream(saved)).Rank);

        var nudged = Polynomial.Clone();
        nudged[20, 1] = Math.BitIncrement(nudged[20, 1]);
        var swapped = Polynomial.Clone();
        swapped.PermuteColumns(new([1, 0, 2, 3]));
        LinearMap[] others =
        [
            nudged.AsLinearMap(),
            swapped.AsLinearMap(),
            Polynomial.RemoveRow(39).AsLinearMap(),
            Polynomial.AsLinearMap().WithRidge(1),
            Polynomial.AsLinearMap().WithWeights([.. Enumerable.Repeat(2.0, 40)]),
            Polynomial.AsLinearMap().WithScale([1, 1, 0, 1]),
        ];
        Assert.All(others, other => Assert.StartsWith("the factor was made", AssertRefused(other, saved).Message));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Any_damage_is_noticed(bool isStiff)
    {
        var map = isStiff ? Stiff : Polynomial.AsLinearMap();
        byte[] saved = Bytes(map.Factor());
        for (int i = 0; i < saved.Length; i++)
        {
            byte[] damaged = [.. saved];
            damaged[i] ^= 0x10;
            AssertRefused(map, damaged);
            Assert.Contains("truncated", AssertRefused(map, saved[..i]).Message);
        }
    }

    private static InvalidInputException AssertRefused(LinearMap map, byte[] file) =>
        Assert.Throws<InvalidInputException>(() => map.LoadFactor(new MemoryStream(file)));

    private static byte[] Bytes(Factorization factorization)
    {
        using MemoryStream stream = new();
        factorization.Save(stream);
        return stream.ToArray();
    }
}
