using System.Numerics;
using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using Plumb.Data;

namespace Plumb.Core.Tests;

/// <summary>What makes a map an orthogonal projection, on matrices with κ up to 10¹⁰.</summary>
public class PropertyTests
{
    private const double Tolerance = 8 * Problems.Epsilon;

    private static readonly Gen<Case> Cases =
        from m in Gen.Int[1, 12]
        from n in Gen.Int[m + 1, 300]
        from exponent in Gen.Int[0, 10]
        from complex in Gen.Bool
        from form in Gen.Int[0, 2]
        from seed in Gen.Int[0, 1_000_000]
        select new Case(m, n, exponent, complex, (Form)form, seed);

    [Fact]
    public void A_projection_is_idempotent() => Seeded.Check(Cases, 1, 60, c =>
    {
        var factorization = c.Matrix().As(c.Form).Factor();
        foreach (var onto in Enum.GetValues<Subspace>())
        {
            var once = factorization.Project(c.Vectors(), onto);
            Problems.AssertClose(once, factorization.Project(once, onto), Tolerance);
        }
    });

    [Fact]
    public void A_projection_is_self_adjoint() => Seeded.Check(Cases, 2, 60, c =>
    {
        var v = c.Vectors();
        var products = v.ConjugateTranspose() * c.Matrix().As(c.Form).Factor().Project(v, Subspace.Null);
        Problems.AssertClose(products, products.ConjugateTranspose(), Tolerance, Math.Pow(v.Norm(), 2));
    });

    [Fact]
    public void The_null_and_row_projections_add_up() => Seeded.Check(Cases, 3, 60, c =>
    {
        var factorization = c.Matrix().As(c.Form).Factor();
        var v = c.Vectors();
        var sum = factorization.Project(v, Subspace.Null) + factorization.Project(v, Subspace.Row);
        Problems.AssertClose(v, sum, Tolerance);
    });

    [Fact]
    public void The_units_of_the_rows_do_not_matter() => Seeded.Check(Cases, 4, 60, c =>
    {
        var random = new Random(c.Seed);
        double SignedPowerOfTwo() => Math.ScaleB(random.Next(2) == 0 ? -1 : 1, random.Next(-300, 300));
        double[] units = [.. Enumerable.Range(0, c.M).Select(_ => SignedPowerOfTwo())];
        var scaled = c.Matrix().MapIndexed((i, _, entry) => entry * units[i]);
        AssertSameProjection(c, scaled.As(c.Form));
    });

    [Fact]
    public void The_partition_does_not_matter() => Seeded.Check(Cases, 5, 60, c =>
    {
        var a = c.Matrix();
        var random = new Random(c.Seed);
        List<MatrixData> shards = [];
        int start = 0;
        while (start < c.N)
        {
            int count = random.Next(1, c.N - start + 1);
            shards.Add(a.SubMatrix(0, c.M, start, count).As((Form)random.Next(3)).Data);
            start += count;
        }

        AssertSameProjection(c, LinearMap.Of(new JoinedData(Axis.Columns, shards)));
    });

    private static void AssertSameProjection(Case c, LinearMap other)
    {
        var expected = c.Matrix().As(c.Form).Factor().Project(c.Vectors(), Subspace.Null);
        Problems.AssertClose(expected, other.Factor().Project(c.Vectors(), Subspace.Null), Tolerance);
    }

    private sealed record Case(int M, int N, int Exponent, bool IsComplex, Form Form, int Seed)
    {
        public Matrix<Complex> Matrix()
        {
            var real = Problems.Conditioned(N, M, Math.Pow(10, Exponent), Seed).Transpose().ToComplex();
            if (!IsComplex)
                return real;

            // Turning each row and each column leaves the singular values as they are.
            return real.MapIndexed((i, j, entry) => entry * Complex.FromPolarCoordinates(1, 1 + i + (2 * j)));
        }

        public Matrix<Complex> Vectors() => Problems.Complex(N, 1 + (Seed % 3), Seed + 7);
    }
}
