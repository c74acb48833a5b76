using System.Numerics;

namespace Plumb.Core.Tests;

/// <summary>A real matrix without rounding. A complex entry p + iq stands in it as the block [p −q; q p].</summary>
internal sealed class ExactMatrix(int rows, int columns)
{
    private readonly Dyadic[,] _entries = new Dyadic[rows, columns];

    public int Rows => rows;

    public int Columns => columns;

    public ExactMatrix Transposed => Of(columns, rows, (i, j) => this[j, i]);

    public ref Dyadic this[int row, int column] => ref _entries[row, column];

    public static ExactMatrix operator -(ExactMatrix x, ExactMatrix y) => x.Map((i, j, entry) => entry - y[i, j]);

    public static ExactMatrix operator *(ExactMatrix x, Dyadic y) => x.Map((_, _, entry) => entry * y);

    public static ExactMatrix operator *(ExactMatrix x, ExactMatrix y) => Of(x.Rows, y.Columns, (i, j) =>
    {
        Dyadic sum = default;
        for (int k = 0; k < x.Columns; k++)
            sum += x[i, k] * y[k, j];
        return sum;
    });

    public static ExactMatrix Of(int rows, int columns, Func<int, int, Dyadic> entry)
    {
        ExactMatrix matrix = new(rows, columns);
        for (int i = 0; i < rows; i++)
        {
            for (int j = 0; j < columns; j++)
                matrix[i, j] = entry(i, j);
        }

        return matrix;
    }

    /// <summary>With one component, the imaginary parts are left out.</summary>
    public static ExactMatrix Of(Complex[,] numbers, int components) =>
        Of(numbers.GetLength(0) * components, numbers.GetLength(1) * components, (i, j) =>
        {
            Complex number = numbers[i / components, j / components];
            int turn = (i % components) - (j % components);
            return turn == 0 ? number.Real : turn * number.Imaginary;
        });

    /// <summary>Vectors in columns, where an entry takes as many rows as it has components.</summary>
    public static ExactMatrix OfVectors(Complex[,] numbers, int components) =>
        Of(numbers.GetLength(0) * components, numbers.GetLength(1), (i, j) =>
            i % components == 0 ? numbers[i / components, j].Real : numbers[i / components, j].Imaginary);

    public ExactMatrix Map(Func<int, int, Dyadic, Dyadic> entry) =>
        Of(rows, columns, (i, j) => entry(i, j, this[i, j]));

    /// <summary>Rounds every so many columns: 1 for vectors, and the components for a matrix.</summary>
    public Complex[,] Round(int components, int step)
    {
        var numbers = new Complex[rows / components, columns / step];
        for (int i = 0; i < rows; i += components)
        {
            for (int j = 0; j < columns; j += step)
            {
                double imaginary = components == 1 ? 0 : this[i + 1, j].Round();
                numbers[i / components, j / step] = new(this[i, j].Round(), imaginary);
            }
        }

        return numbers;
    }

    /// <summary>The 2-norm of one column over a divisor, right to a few roundings.</summary>
    public double Norm(int column, Dyadic divisor) =>
        Enumerable.Range(0, rows).Select(i => this[i, column].Over(divisor)).Aggregate(0.0, double.Hypot);
}
