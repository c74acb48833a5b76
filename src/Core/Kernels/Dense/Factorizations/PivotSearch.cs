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
    private const double HalfSquared = 0.25;

    /// <summary>About √ε. A square that subtraction has shrunk by this much has half its digits left.</summary>
    private const double Cancelled = 1e-8;

    /// <summary>Below this, the terms of a square begin to underflow, and a column counts as zero.</summary>
    private const double Negligible = 1e-280;

    private readonly MatrixView<T> _a;
    private readonly int _threads;

    /// <summary>The length of each column of A.</summary>
    private readonly double[] _lengths;

    /// <summary>Each length as it was when last computed from the entries.</summary>
    private readonly double[] _measured;

    /// <summary>Columns of A: the candidates and the longest column outside, and later the pivots.</summary>
    private readonly int[] _order;

    // The candidates' Gram matrix, its Cholesky factor L, and one row of L, conjugated.
    private readonly MatrixView<T> _gram;
    private readonly MatrixView<T> _l;
    private readonly MatrixView<T> _rowOfL;

    /// <summary>The length that each candidate would have after the pivots chosen so far.</summary>
    private readonly double[] _remainders;

    public PivotSearch(MatrixView<T> a, int width, int threads)
    {
        // With half as many again, a panel can pass some candidates over and still be full.
        int candidates = Math.Min(a.Columns, width + (width / 2));
        _a = a;
        _threads = threads;
        _gram = MatrixView.Allocate<T>(candidates, candidates);
        _l = MatrixView.Allocate<T>(candidates, width);
        _rowOfL = MatrixView.Allocate<T>(width, 1);
        _lengths = new double[a.Columns];
        _measured = new double[a.Columns];
        _remainders = new double[candidates];
        _order = new int[candidates + 1];
        for (int j = 0; j < a.Columns; j++)
            Measure(j, top: 0);
    }

    /// <summary>
    /// Moves up to <paramref name="most"/> pivots to the columns from <paramref name="first"/>.
    /// Returns how many: 0 if nothing is left.
    /// </summary>
    public int BringForward(int first, int most, Span<int> pivots)
    {
        int columns = _a.Columns - first;
        int candidates = Math.Min(_gram.Rows, columns);
        ListLongest(first);
        double longest = _lengths[_order[0]];
        double longestOutside = candidates < columns ? _lengths[_order[candidates]] : 0;
        if (longest < Negligible)
            return 0;
        Arrange(first, candidates, pivots);

        MatrixView<T> gram = _gram.Block(0, 0, candidates, candidates);
        gram.Clear();
        Syrk.AddUpper(_a.Block(first, first, _a.Rows - first, candidates), Op.Adjoint, gram, _threads);

        // A pivot must be good enough, and the Cholesky must still know its length.
        double shortest = Math.Max(HalfSquared * longestOutside, Cancelled * longest);
        int count = Choose(gram, first, most, shortest);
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
                Measure(j, top: first + count);
        }
    }

    private static int IndexOfLargest(ReadOnlySpan<double> values)
    {
        int best = 0;
        for (int i = 1; i < values.Length; i++)
            best = values[i] > values[best] ? i : best;
        return best;
    }

    private void Measure(int column, int top)
    {
        double length = DenseVector.SquaredNorm(_a.Column(column)[top..]);
        _lengths[column] = length;
        _measured[column] = length;
    }

    /// <summary>Fills the order with the longest columns from <paramref name="first"/> on, longest first.</summary>
    private void ListLongest(int first)
    {
        // An insertion sort that drops whatever falls off the end.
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
        Span<double> remainders = _remainders.AsSpan(0, gram.Rows);
        for (int i = 0; i < remainders.Length; i++)
            remainders[i] = Scalar.Real(gram[i, i]);
        for (int step = 0; step < most; step++)
        {
            int pivot = IndexOfLargest(remainders);
            bool isLongEnough = remainders[pivot] >= shortest;
            if (step > 0 && !isLongEnough)
                return step;
            _order[step] = first + pivot;
            Eliminate(gram, step, pivot, remainders);
        }

        return most;
    }

    /// <summary>Computes one column of L, and takes it out of the remainders.</summary>
    private void Eliminate(MatrixView<T> gram, int step, int pivot, Span<double> remainders)
    {
        // The pivot's column of G, of which only the upper triangle is stored.
        int candidates = gram.Rows;
        MatrixView<T> column = _l.Block(0, step, candidates, 1);
        T* l = column.Pointer;
        T* g = gram.Pointer;
        for (int i = 0; i < candidates; i++)
            l[i] = i <= pivot ? g[(pivot * gram.Stride) + i] : Scalar.Conjugate(g[(i * gram.Stride) + pivot]);

        // Less what the earlier columns of L account for.
        for (int p = 0; p < step; p++)
            _rowOfL[p, 0] = Scalar.Conjugate(_l[pivot, p]);
        MatrixView<T> earlier = _l.Block(0, 0, candidates, step);
        Gemm.Multiply(-1, earlier, Op.None, _rowOfL.Block(0, 0, step, 1), Op.None, 1, column, threads: 1);

        double multiplier = 1 / Math.Sqrt(remainders[pivot]);
        for (int i = 0; i < candidates; i++)
        {
            l[i] = Scalar.Scale(l[i], multiplier);
            remainders[i] -= Scalar.AbsSquared(l[i]);
        }

        remainders[pivot] = double.NegativeInfinity;
    }

    /// <summary>Moves the columns that the order begins with to the places from <paramref name="first"/>.</summary>
    private void Arrange(int first, int count, Span<int> pivots)
    {
        for (int i = 0; i < count; i++)
        {
            // A column whose place was taken went to where the newcomer had been.
            int to = first + i;
            int from = _order[i];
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
