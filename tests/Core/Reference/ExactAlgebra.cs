using System.Numerics;

namespace Plumb.Core.Tests;

/// <summary>Exact linear algebra on doubles, in integers: a reference that owes nothing to Plumb.</summary>
internal static class ExactAlgebra
{
    /// <summary>Every double in these tests is a whole multiple of 2^−Shift.</summary>
    private const int Shift = 256;

    /// <summary>A quotient gets many more bits than a double has before it is rounded, and fits an Int128.</summary>
    private const int QuotientBits = 80;

    /// <summary>The least-squares x of a tall matrix of full rank, and its residual, each rounded once.</summary>
    public static (double[] Solution, double[] Residual) LeastSquares(
        double[,] x, double[] y, double[] weights = null, double ridge = 0)
    {
        int n = x.GetLength(0), m = x.GetLength(1);
        var a = Integers(x);
        var b = y.Select(Integer).ToArray();
        var w = Enumerable.Range(0, n).Select(i => Integer(weights?[i] ?? 1)).ToArray();
        var system = new BigInteger[m, m + 1];
        for (int p = 0; p < m; p++)
        {
            system[p, p] = Integer(ridge) << (2 * Shift);
            for (int i = 0; i < n; i++)
            {
                var weighted = a[i, p] * w[i];
                for (int q = 0; q < m; q++)
                    system[p, q] += weighted * a[i, q];
                system[p, m] += weighted * b[i];
            }
        }

        var (numerators, determinant) = Solve(system);
        double Residual(int i) => Divide((b[i] * determinant) - Dot(a, i, numerators), determinant << Shift);
        double[] solution = [.. numerators.Select(numerator => Divide(numerator, determinant))];
        double[] residual = [.. Enumerable.Range(0, n).Select(Residual)];
        return (solution, residual);
    }

    /// <summary>The x of least norm with Xᵀ·x = c, for a tall X of full rank.</summary>
    public static double[] LeastNorm(double[,] x, double[] c)
    {
        int n = x.GetLength(0), m = x.GetLength(1);
        var a = Integers(x);
        var system = new BigInteger[m, m + 1];
        for (int p = 0; p < m; p++)
        {
            system[p, m] = Integer(c[p]);
            for (int i = 0; i < n; i++)
            {
                for (int q = 0; q < m; q++)
                    system[p, q] += a[i, p] * a[i, q];
            }
        }

        var (numerators, determinant) = Solve(system);
        return [.. Enumerable.Range(0, n).Select(i => Divide(Dot(a, i, numerators), determinant))];
    }

    public static BigInteger Integer(double value)
    {
        double scaled = Math.ScaleB(value, Shift);
        Assert.True(double.IsInteger(scaled));
        return new BigInteger(scaled);
    }

    public static double Divide(BigInteger numerator, BigInteger denominator)
    {
        int shift = QuotientBits - (int)(numerator.GetBitLength() - denominator.GetBitLength());
        var quotient = (numerator << Math.Max(0, shift)) / (denominator << Math.Max(0, -shift));
        return Math.ScaleB((double)(Int128)quotient, -shift);
    }

    private static BigInteger[,] Integers(double[,] x)
    {
        var a = new BigInteger[x.GetLength(0), x.GetLength(1)];
        for (int i = 0; i < a.GetLength(0); i++)
        {
            for (int j = 0; j < a.GetLength(1); j++)
                a[i, j] = Integer(x[i, j]);
        }

        return a;
    }

    private static BigInteger Dot(BigInteger[,] a, int row, BigInteger[] x) =>
        x.Select((entry, j) => a[row, j] * entry).Aggregate(BigInteger.Add);

    /// <summary>
    /// Bareiss's fraction-free elimination of a positive definite system, whose last column is its right-hand side.
    /// </summary>
    private static (BigInteger[] Numerators, BigInteger Determinant) Solve(BigInteger[,] system)
    {
        DropCommonPowerOfTwo(system);
        int m = system.GetLength(0);
        BigInteger previous = 1;
        for (int k = 0; k < m; k++)
        {
            for (int i = 0; i < m; i++)
            {
                if (i == k)
                    continue;
                for (int j = k + 1; j <= m; j++)
                    system[i, j] = ((system[k, k] * system[i, j]) - (system[i, k] * system[k, j])) / previous;
            }

            previous = system[k, k];
        }

        return ([.. Enumerable.Range(0, m).Select(i => system[i, m])], previous);
    }

    /// <summary>This leaves the solution as it is, and the integers far shorter.</summary>
    private static void DropCommonPowerOfTwo(BigInteger[,] system)
    {
        var nonzero = system.Cast<BigInteger>().Where(entry => !entry.IsZero);
        int zeros = nonzero.Min(entry => (int)BigInteger.TrailingZeroCount(entry));
        for (int i = 0; i < system.GetLength(0); i++)
        {
            for (int j = 0; j < system.GetLength(1); j++)
                system[i, j] >>= zeros;
        }
    }
}
