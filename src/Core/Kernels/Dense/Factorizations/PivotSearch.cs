using System.Numerics;

namespace Plumb.Kernels;

/// <summary>
/// Chooses a panel of pivots without touching the rest of the matrix. The longest columns are the candidates. A pivoted
/// Cholesky of their Gram matrix tells what each would have left after those before it, and the panel ends when that
/// falls below half the length of the longest column outside. So every pivot is at least half as long as the best one.
/// </summary>
/// <remarks>All lengths here are squared, and are those of the rows not yet eliminated.</remarks>
internal sealed unsafe class PivotSearch<T>
    where T : unmanaged, INumberBase<T>
{
    private const double Threshold = 0.25;

    /// <summary>A square that subtraction has shrunk by this much has half its digits left, and is measured again.</summary>
    private const double Cancelled = 1e-8;

    private const double Negligible = 1e-280;

    private readonly MatrixView<T> _a;
    private readonly MatrixView<T> _gram;
    private readonly MatrixView<T> _factor;
    private readonly MatrixView<T> _row;
    private readonly double[] _lengths;
    private readonly double[] _measured;
    private readonly double[] _left;
    private readonly int[] _order;
    private readonly int _threads;

    public PivotSearch(MatrixView<T> a, int width, int threads)
    {
        int candidates = Math.Min(a.Columns, width + (width / 2));
        (_a, _threads) = (a, threads);
        _gram = MatrixView.Allocate<T>(candidates, candidates);
        _factor = MatrixView.Allocate<T>(candidates, width);
        _row = MatrixView.Allocate<T>(width, 1);
        (_lengths, _measured, _left, _order) = (new double[a.Columns], new double[a.Columns], new double[candidates], new int[candidates + 1]);
        for (int j = 0; j < a.Columns; j++)
            Measure(j, 0);
    }

    /// <summary>Moves up to <paramref name="most"/> pivots to the columns from <paramref name="first"/>. Returns how many: 0 if nothing is left.</summary>
    public int BringForward(int first, int most, Span<int> pivots)
    {
        int remaining = _a.Columns - first, candidates = Math.Min(_gram.Rows, remaining);
        ListLongest(first);
        double longest = _lengths[_order[0]], outside = candidates < remaining ? _lengths[_order[candidates]] : 0;
        if (longest < Negligible)
            return 0;
        Arrange(first, candidates, pivots);

        MatrixView<T> gram = _gram.Block(0, 0, candidates, candidates);
        gram.Clear();
        Syrk.AddUpper(_a.Block(first, first, _a.Rows - first, candidates), Op.Adjoint, gram, _threads);
        int count = Choose(gram, first, most, Math.Max(Threshold * outside, Cancelled * longest));
        Arrange(first, count, pivots);
        return count;
    }

    /// <summary>Takes the rows that a panel has just finished out of the lengths.</summary>
    public void Downdate(int first, int count)
    {
        for (int j = first + count; j < _a.Columns; j++)
        {
            _lengths[j] -= DenseVector.SquaredNorm(_a.Column(j).Slice(first, count));
            if (_lengths[j] < Cancelled * _measured[j])
                Measure(j, first + count);
        }
    }

    private void Measure(int column, int top) => _lengths[column] = _measured[column] = DenseVector.SquaredNorm(_a.Column(column)[top..]);

    /// <summary>Fills the order with the longest columns from <paramref name="first"/> on, longest first.</summary>
    private void ListLongest(int first)
    {
        for (int j = first; j < _a.Columns; j++)
        {
            int place = Math.Min(j - first, _order.Length);
            for (; place > 0 && _lengths[_order[place - 1]] < _lengths[j]; place--)
            {
                if (place < _order.Length)
                    _order[place] = _order[place - 1];
            }

            if (place < _order.Length)
                _order[place] = j;
        }
    }

    /// <summary>The pivoted Cholesky, G = L·L*. Lists its pivots in the order; the first is always taken.</summary>
    private int Choose(MatrixView<T> gram, int first, int most, double shortest)
    {
        int candidates = gram.Rows;
        Span<double> left = _left.AsSpan(0, candidates);
        for (int i = 0; i < candidates; i++)
            left[i] = Scalar.Real(gram[i, i]);
        for (int step = 0; step < most; step++)
        {
            int best = 0;
            for (int i = 1; i < candidates; i++)
                best = left[i] > left[best] ? i : best;
            if (step > 0 && !(left[best] >= shortest))
                return step;
            _order[step] = first + best;

            MatrixView<T> column = _factor.Block(0, step, candidates, 1);
            T* l = column.Pointer, g = gram.Pointer;
            for (int i = 0; i < candidates; i++)
                l[i] = i <= best ? g[(best * gram.Stride) + i] : Scalar.Conjugate(g[(i * gram.Stride) + best]);
            SubtractEarlier(column, step, best);
            double scale = 1 / Math.Sqrt(left[best]);
            for (int i = 0; i < candidates; i++)
            {
                l[i] = Scalar.Scale(l[i], scale);
                left[i] -= Scalar.AbsSquared(l[i]);
            }

            left[best] = double.NegativeInfinity;
        }

        return most;
    }

    private void SubtractEarlier(MatrixView<T> column, int step, int pivot)
    {
        for (int p = 0; p < step; p++)
            _row[p, 0] = Scalar.Conjugate(_factor[pivot, p]);
        Gemm.Multiply(-1, _factor.Block(0, 0, column.Rows, step), Op.None, _row.Block(0, 0, step, 1), Op.None, 1, column, 1);
    }

    /// <summary>Moves the columns that the order begins with to the places from <paramref name="first"/>.</summary>
    private void Arrange(int first, int count, Span<int> pivots)
    {
        for (int i = 0; i < count; i++)
        {
            // A column whose place was taken went to where the newcomer had been.
            int to = first + i, from = _order[i];
            while (from < to)
                from = _order[from - first];
            _order[i] = from;
            if (from == to)
                continue;
            DenseVector.Swap(_a.Column(to), _a.Column(from));
            (pivots[to], pivots[from]) = (pivots[from], pivots[to]);
            (_lengths[to], _lengths[from]) = (_lengths[from], _lengths[to]);
            (_measured[to], _measured[from]) = (_measured[from], _measured[to]);
        }
    }
}
