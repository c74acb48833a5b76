using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Cli.Tests.Hosting;

/// <summary>
/// A tall integer problem X = [B; B], y = X·h + [w; −w], whose least-squares solution is exactly h, with the residual
/// [w; −w].
/// </summary>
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
        var half = rows / 2;
        for (var i = 0; i < half; i++)
        {
            double fitted = 0;
            for (var j = 0; j < columns; j++)
            {
                double entry = random.Next(-9, 10);
                x.Values[x.Offset(i, j)] = entry;
                x.Values[x.Offset(half + i, j)] = entry;
                fitted += _h[j] * entry;
            }

            double w = random.Next(-Largest, Largest);
            _residual[i] = w;
            _residual[half + i] = -w;
            y.Values[i] = fitted + w;
            y.Values[half + i] = fitted - w;
        }

        X = new(x);
        Y = new(y) { IsFlat = true };
    }

    public DenseData X { get; }

    public DenseData Y { get; }

    /// <summary>Checks the solution followed by the residual.</summary>
    public void Check(double[] answer)
    {
        Assert.Equal(_h.Length + _residual.Length, answer.Length);
        var errors = _h.Concat(_residual).Zip(answer, (expected, actual) => Math.Abs(expected - actual));
        Assert.InRange(errors.Max(), 0, 4 * Largest * Epsilon);
    }
}
