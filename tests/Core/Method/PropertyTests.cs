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
    public void The_null_and_row_parts_add_up() => Seeded.Check(Cases, 3, 60, c =>
    {
        var (factorization, v) = (c.Matrix().As(c.Form).Factor(), c.Vectors());
        Problems.AssertClose(v, factorization.Project(v, Subspace.Null) + factorization.Project(v, Subspace.Row), Tolerance);
    });

    [Fact]
    public void The_units_of_the_rows_do_not_matter() => Seeded.Check(Cases, 4, 60, c =>
    {
        var (a, v, random) = (c.Matrix(), c.Vectors(), new Random(c.Seed));
        double[] units = [.. Enumerable.Range(0, c.M).Select(_ => Math.ScaleB(random.Next(2) == 0 ? -1 : 1, random.Next(-300, 300)))];
        var scaled = a.MapIndexed((i, _, entry) => entry * units[i]);
        Problems.AssertClose(a.As(c.Form).Factor().Project(v, Subspace.Null), scaled.As(c.Form).Factor().Project(v, Subspace.Null), Tolerance);
    });

    [Fact]
    public void The_partition_does_not_matter() => Seeded.Check(Cases, 5, 60, c =>
    {
        var (a, v, random) = (c.Matrix(), c.Vectors(), new Random(c.Seed));
        List<MatrixData> pieces = [];
        for (int start = 0, count; start < c.N; start += count)
        {
            count = random.Next(1, c.N - start + 1);
            pieces.Add(a.SubMatrix(0, c.M, start, count).As((Form)random.Next(3)).Data);
        }

        Problems.AssertClose(a.As(c.Form).Factor().Project(v, Subspace.Null), LinearMap.Of(new JoinedData(Axis.Columns, pieces)).Factor().Project(v, Subspace.Null), Tolerance);
    });

    private sealed record Case(int M, int N, int Exponent, bool IsComplex, Form Form, int Seed)
    {
        public Matrix<Complex> Matrix()
        {
            var real = Problems.Conditioned(N, M, Math.Pow(10, Exponent), Seed).Transpose().ToComplex();
            return IsComplex ? real.MapIndexed((i, j, entry) => entry * Complex.FromPolarCoordinates(1, 1 + i + (2 * j))) : real;
        }

        public Matrix<Complex> Vectors() => Problems.Complex(N, 1 + (Seed % 3), Seed + 7);
    }
}
