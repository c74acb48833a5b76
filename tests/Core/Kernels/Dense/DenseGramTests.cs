using System.Numerics;
using Plumb.Kernels;
using static Plumb.Tests.Kernels.Dense.Matrices;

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
    public void Several_panels_and_blocks_are_exact_on_integers(int height, int rank, int count) =>
        Check(height, rank, count);

    /// <summary>They are read where they lie, or copied without a choice of rows.</summary>
    [Fact]
    public void All_rows_in_their_own_order_are_exact_on_integers()
    {
        for (int height = 1; height <= 27; height++)
            Check(height, height, _random.Next(250, 280), isShuffled: false);
        Check(340, 340, 21, isShuffled: false);
    }

    /// <summary>These sums of small integers fit single precision too.</summary>
    [Theory]
    [InlineData(21, 77)]
    [InlineData(57, 531)]
    [InlineData(200, 300)]
    public void A_rough_one_has_every_term(int height, int count)
    {
        MatrixView<T> w = Integers<T>(height, count, _random);
        DenseView a = WithGaps(w, (Field)Scalar.Components<T>(), byRows: false);
        MatrixView<T> identity = Build(height, height, (i, j) => i == j ? T.One : T.Zero);
        MatrixView<T> x = MatrixView.Allocate<T>(height, height);

        DenseGram.Add(a, [.. Enumerable.Range(0, height)], identity, [], x, isRough: true);

        AssertEqual(Upper(Gram(With(Op.Adjoint, w))), x);
    }

    [Fact]
    public void A_row_outside_the_matrix_is_refused()
    {
        DenseView a = DenseView.Allocate(Field.Real, 2, 9);
        MatrixView<T> x = MatrixView.Allocate<T>(1, 1);
        Assert.Throws<ArgumentOutOfRangeException>(() => DenseGram.Add(a, [2], default, [], x));
    }

    private void Check(int height, int rank, int count, bool isShuffled = true)
    {
        int[] all = [.. Enumerable.Range(0, height)];
        if (isShuffled)
            _random.Shuffle(all);
        int[] rows = all[..rank];
        MatrixView<T> entries = Integers<T>(height, count, _random);
        MatrixView<T> z = Upper(Integers<T>(rank, rank, _random));
        (bool, bool, bool)[] cases =
        [
            (false, false, false),
            (true, rank % 3 > 0, false),
            (rank % 2 == 0, rank % 3 > 0, true),
        ];
        foreach ((bool byRows, bool scaled, bool identity) in cases)
        {
            Field field = (Field)_random.Next(1, Scalar.Components<T>() + 1);
            DenseView a = WithGaps(entries, field, byRows);
            double[] scale = [.. Enumerable.Range(0, scaled ? count : 0).Select(_ => (double)_random.Next(4))];
            MatrixView<T> chosen = Build(rank, count, (i, j) =>
            {
                Complex entry = a[rows[i], j];
                return Scalar.Scale(Scalar.From<T>(entry.Real, entry.Imaginary), scaled ? scale[j] : 1);
            });
            if (identity)
                Check(a, rows, default, scale, chosen);
            else
                Check(a, rows, NaNBelow(z), scale, Times(With(Op.Adjoint, z), chosen));
        }
    }

    /// <summary>The entries in either order, with a stride longer than they need.</summary>
    private static DenseView WithGaps(MatrixView<T> entries, Field field, bool byRows)
    {
        (int rows, int columns) = (entries.Rows, entries.Columns);
        DenseView a = byRows
            ? DenseView.Allocate(field, columns + 1, rows).Transposed.SliceColumns(1, columns)
            : DenseView.Allocate(field, rows + 1, columns).SliceRows(1, rows);
        for (int j = 0; j < columns; j++)
        {
            for (int i = 0; i < rows; i++)
                a[i, j] = new(Scalar.Real(entries[i, j]), Scalar.Imaginary(entries[i, j]));
        }

        return a;
    }

    private static void Check(DenseView a, int[] rows, MatrixView<T> z, double[] scale, MatrixView<T> w)
    {
        MatrixView<T> gram = Gram(With(Op.Adjoint, w));
        MatrixView<T> x = Build(w.Rows, w.Rows, (_, _) => T.One);
        DenseGram.Add(a, rows, z, scale, x);
        AssertEqual(Build(w.Rows, w.Rows, (i, j) => i <= j ? gram[i, j] + T.One : T.One), x);

        double[] norms = new double[w.Columns];
        DenseGram.ColumnNorms(a, rows, z, scale, norms);
        Assert.Equal(Enumerable.Range(0, w.Columns).Select(j => w.Column(j).ToArray().Sum(Scalar.AbsSquared)), norms);
    }
}
