using System.Numerics;

namespace Plumb.Core.Tests;

internal enum Structure
{
    FullRank,
    ExactlyDependent,
    DependentUpToRounding,

    /// <summary>Singular values that fall steadily, to the tolerance and beyond.</summary>
    IllPosed,
}

/// <summary>A random matrix as it is meant, in exact arithmetic. What Plumb gets is that, rounded.</summary>
internal sealed class HardMatrix
{
    /// <summary>Units lie between 10 to minus this and 10 to this.</summary>
    private const int UnitOrders = 15;

    private readonly Random _random;
    private readonly double _density;
    private readonly int _leastDependent;

    public HardMatrix(Random random, int leastDependent)
    {
        _random = random;
        _leastDependent = leastDependent;
        Structure = random.Next(20) == 0 ? Structure.IllPosed : (Structure)random.Next(3);
        if (leastDependent > 0)
            Structure = random.Next(2) == 0 ? Structure.ExactlyDependent : Structure.DependentUpToRounding;
        Components = Structure != Structure.IllPosed && random.Next(4) == 0 ? 2 : 1;
        _density = random.Next(3) == 0 ? 0.4 : 1;
        int m = Structure == Structure.IllPosed ? random.Next(9, 15) : random.Next(1, Components == 1 ? 8 : 5);
        m += leastDependent;

        // From 2m + 17 on, the sketch is random.
        int n = m + random.GetItems([0, 0, 1, random.Next(2, 10), m + random.Next(17, 30)], 1)[0];
        var tall = Structure == Structure.IllPosed ? Kernel(n, m) : Independent(n, m) * Combinations(m);
        var inUnits = Units(n, chance: 0.3) * tall * Units(m, chance: 0.6);
        Meant = random.Next(2) == 0 ? inUnits : inUnits.Transposed;
        Stored = Meant.Round(Components, step: Components);
        Exact = ExactMatrix.Of(Stored, Components);
    }

    public Structure Structure { get; }

    public int Components { get; }

    public ExactMatrix Meant { get; }

    public Complex[,] Stored { get; }

    /// <summary>The stored matrix.</summary>
    public ExactMatrix Exact { get; }

    public int Rows => Stored.GetLength(0);

    public int Columns => Stored.GetLength(1);

    private bool IsWhole => Structure == Structure.ExactlyDependent;

    public Complex Number()
    {
        double Part() => IsWhole ? _random.Next(-9, 10) : (_random.Next(2) - 0.5) * (0.1 + (2 * _random.NextDouble()));
        return new(Part(), Components == 1 ? 0 : Part());
    }

    private ExactMatrix Matrix(int rows, int columns, Func<int, int, Complex> entry) =>
        ExactMatrix.Of(Jobs.Table(rows, columns, entry), Components);

    /// <summary>Hilbert's, Vandermonde's, or a Gaussian blur.</summary>
    private ExactMatrix Kernel(int n, int m)
    {
        int kind = _random.Next(3);
        double width = 0.7 + _random.NextDouble();
        return Matrix(n, m, (i, j) => kind switch
        {
            0 => 1.0 / (i + j + 1),
            1 => Math.Pow(1 + ((double)i / n), j),
            _ => Math.Exp(-Math.Pow((((double)i / n) - ((double)j / m)) / width, 2)),
        });
    }

    /// <summary>Its last column may be close to its first, by up to 12 digits, or 6 beside a dependency.</summary>
    private ExactMatrix Independent(int n, int m)
    {
        var columns = Matrix(n, m, (i, j) => i == j || _random.NextDouble() < _density ? Number() : 0);
        if (m == 1 || _random.Next(2) == 0)
            return columns;

        double distance = Math.ScaleB(1, -_random.Next(Structure == Structure.FullRank ? 40 : 20));
        int near = _random.Next(1, m);
        var mixing = Jobs.Table(m, m, (i, j) => i == j ? 1 : 0);
        (mixing[0, near], mixing[near, near]) = (1, distance);
        return columns * ExactMatrix.Of(mixing, Components);
    }

    /// <summary>Keeps some columns, makes the others from those, and shuffles them all.</summary>
    private ExactMatrix Combinations(int m)
    {
        int kept = Structure == Structure.FullRank || m == 1 ? m : _random.Next(1, m - _leastDependent);
        double density = _random.GetItems([0.3, 0.6, 1], 1)[0];
        int[] order = [.. Enumerable.Range(0, m)];
        _random.Shuffle(order);
        return Matrix(m, m, (i, j) =>
        {
            if (order[j] < kept)
                return i == order[j] ? 1 : 0;
            return i < kept && _random.NextDouble() < density ? Number() : 0;
        });
    }

    /// <summary>Powers of two where dependencies are to stay exact.</summary>
    private ExactMatrix Units(int count, double chance)
    {
        double orders = _random.NextDouble() < chance ? UnitOrders : 0;
        double Unit()
        {
            double unit = Math.Pow(10, orders * ((2 * _random.NextDouble()) - 1));
            return IsWhole ? Math.ScaleB(1, Math.ILogB(unit)) : unit;
        }

        return Matrix(count, count, (i, j) => i == j ? Unit() : 0);
    }
}
