using System.Numerics;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Tests.Kernels.Dense;

public sealed class RealDenseGramTests : DenseGramTests<double>;

public sealed class ComplexDenseGramTests : DenseGramTests<Complex>;

public abstract class DenseGramTests<T>
    where T : unmanaged, INumberBase<T>
{
    private readonly Random _random = new(4);

    [Fact]
    public void Every_small_rank_is_exact_on_integers()
    {
        for (int rank = 0; rank <= 52; rank++)
            Check(rank + _random.Next(3), rank, _random.Next(90, 110));
    }

    [Theory]
    [InlineData(3, 3, 0)]
    [InlineData(3, 2, 5)]
    [InlineData(100, 100, 531)]
    [InlineData(340, 333, 21)]
    public void Several_panels_and_blocks_are_exact_on_integers(int height, int rank, int count) => Check(height, rank, count);

    [Fact]
    public void A_row_outside_the_matrix_is_refused() =>
        Assert.Throws<ArgumentOutOfRangeException>(() => DenseGram.Add(DenseView.Allocate(Field.Real, 2, 9), [2], default, [], MatrixView.Allocate<T>(1, 1)));

    private void Check(int height, int rank, int count)
    {
        int[] all = [.. Enumerable.Range(0, height)];
        _random.Shuffle(all);
        int[] rows = all[..rank];
        MatrixView<T> entries = Matrices<T>.Integers(height, count, _random), z = Matrices<T>.Upper(Matrices<T>.Integers(rank, rank, _random));
        foreach ((bool byRows, bool scaled, bool identity) in new[] { (false, false, false), (true, true, false), (rank % 2 == 0, true, true) })
        {
            Field field = (Field)_random.Next(1, Scalar.Components<T>() + 1);
            DenseView a = byRows ? DenseView.Allocate(field, count + 1, height).Transposed.SliceColumns(1, count) : DenseView.Allocate(field, height + 1, count).SliceRows(1, height);
            for (int at = 0; at < height * count; at++)
            {
                (int j, int i) = Math.DivRem(at, height);
                a[i, j] = new(Scalar.Real(entries[i, j]), Scalar.Imaginary(entries[i, j]));
            }

            double[] scale = [.. Enumerable.Range(0, scaled ? count : 0).Select(_ => (double)_random.Next(4))];
            MatrixView<T> w = Matrices<T>.Build(rank, count, (i, j) => Scalar.Scale(Scalar.From<T>(a[rows[i], j].Real, a[rows[i], j].Imaginary), scaled ? scale[j] : 1));
            Check(a, rows, identity ? default : Matrices<T>.NaNBelow(z), scale, identity ? w : Matrices<T>.Times(Matrices<T>.With(Op.Adjoint, z), w));
        }
    }

    private static void Check(DenseView a, int[] rows, MatrixView<T> z, double[] scale, MatrixView<T> w)
    {
        MatrixView<T> gram = Matrices<T>.Gram(Matrices<T>.With(Op.Adjoint, w)), x = Matrices<T>.Build(w.Rows, w.Rows, (_, _) => T.One);
        DenseGram.Add(a, rows, z, scale, x);
        Matrices<T>.AssertEqual(Matrices<T>.Build(w.Rows, w.Rows, (i, j) => i <= j ? gram[i, j] + T.One : T.One), x);

        double[] norms = new double[w.Columns];
        DenseGram.ColumnNorms(a, rows, z, scale, norms);
        Assert.Equal(Enumerable.Range(0, w.Columns).Select(j => w.Column(j).ToArray().Sum(Scalar.AbsSquared)), norms);
    }
}
