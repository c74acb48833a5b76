using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Cli.Tests.Hosting;

/// <summary>A tall integer problem X = [B; B], y = X·h + [w; −w], whose least-squares solution is exactly h, with the residual [w; −w].</summary>
internal sealed class KnownFit
{
    private const double Epsilon = 2.3e-16;
    private const int Largest = 100;

    private readonly double[] _h;
    private readonly double[] _residual;

    public KnownFit(int rows, int columns, int seed = 1)
    {
        Random random = new(seed);
        var x = DenseView.Allocate(Field.Real, columns, rows).Transposed;
        var y = DenseView.Allocate(Field.Real, rows, 1);
        _h = [.. Enumerable.Range(0, columns).Select(_ => (double)random.Next(1, 9))];
        _residual = new double[rows];
        for (int i = 0, half = rows / 2; i < half; i++)
        {
            double fitted = 0;
            for (var j = 0; j < columns; j++)
                fitted += _h[j] * (x.Values[x.Offset(i, j)] = x.Values[x.Offset(half + i, j)] = random.Next(-9, 10));
            _residual[half + i] = -(_residual[i] = random.Next(-Largest, Largest));
            (y.Values[i], y.Values[half + i]) = (fitted + _residual[i], fitted - _residual[i]);
        }

        (X, Y) = (new(x), new(y) { IsFlat = true });
    }

    public DenseData X { get; }

    public DenseData Y { get; }

    /// <summary>Checks the solution followed by the residual.</summary>
    public void Check(double[] answer)
    {
        Assert.Equal(_h.Length + _residual.Length, answer.Length);
        Assert.InRange(_h.Concat(_residual).Zip(answer, (expected, actual) => Math.Abs(expected - actual)).Max(), 0, 4 * Largest * Epsilon);
    }
}
