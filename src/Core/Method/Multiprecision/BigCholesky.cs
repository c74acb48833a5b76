using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>
/// L·L* = A·A* + λ, one row of A at a time, in an order that its caller may cut short or skip in. What is left of each
/// other row, after fitting it with those taken, is known at every step.
/// </summary>
internal sealed class BigCholesky
{
    /// <summary>A row may come before one with up to 2^this times its square, if it makes fewer entries in L.</summary>
    private const double PivotSlack = 2;

    private const int RowsAtOnce = 16;

    private readonly WideMatrix _a;
    private readonly BigGram _gram;
    private readonly int _components;

    /// <summary>L by real rows of A. The rows that are not taken have their entries too.</summary>
    private readonly BigFloat[][] _l;
    private readonly List<BigFloat> _inverseDiagonal = [];

    /// <summary>The squared norm of what is left of each row, and its logarithm.</summary>
    private readonly BigFloat[] _left;
    private readonly double[] _log2Left;

    /// <summary>The entries that each row has so far, in A·A* and in L.</summary>
    private readonly int[] _entries;
    private readonly List<int> _others;
    private readonly Triangle _r;

    /// <param name="a">The matrix.</param>
    /// <param name="gram">Its Gram matrix.</param>
    /// <param name="rows">The rows of A that may be taken.</param>
    public BigCholesky(WideMatrix a, BigGram gram, IReadOnlyCollection<int> rows)
    {
        a.Monitor.Enter(Phase.Invert);
        _a = a;
        _gram = gram;
        _components = a.Components;
        _others = [.. rows];
        _l = new BigFloat[a.RealRows][];
        _left = new BigFloat[a.M];
        _log2Left = new double[a.M];
        _entries = new int[a.M];
        LongArray<double> room = LongArray.Allocate<double>((long)rows.Count * rows.Count * _components);
        _r = new(room, Order: 0, Stride: rows.Count, a.Plan.Matrix.Field);

        BigSum sum = new(gram.Digits);
        foreach (int row in rows)
        {
            SetLeft(row, gram.Entry(row * _components, row * _components, sum));
            _entries[row] = rows.Count(other => gram.Meet(row, other));
            for (int component = 0; component < _components; component++)
                _l[(row * _components) + component] = new BigFloat[rows.Count * _components];
        }
    }

    /// <summary>In the order of L.</summary>
    public List<int> Taken { get; } = [];

    /// <summary>L*, rounded to doubles, as the R of a preconditioner.</summary>
    public Triangle R => _r.Leading(Taken.Count);

    public BigTriangle L
    {
        get
        {
            IEnumerable<int> realRows = Taken.SelectMany(row => Enumerable.Range(row * _components, _components));
            return new([.. realRows.Select((row, i) => _l[row][..i])], [.. _inverseDiagonal], _gram.Digits);
        }
    }

    /// <summary>Of the rows taken. The rows that are neither those nor dependent count as zero.</summary>
    public Preconditioner Preconditioner(IEnumerable<int> dependent)
    {
        int[] nonzero = [.. Taken, .. dependent];
        int[] zero = [.. Enumerable.Range(0, _a.M).Except(nonzero)];
        return new(_gram.Exponents, [.. nonzero, .. zero], zero.Length, R);
    }

    /// <summary>The binary logarithm of the norm of what is left of a row.</summary>
    public double Log2Left(int row) => _log2Left[row] / 2;

    /// <summary>A row's entries of L, for its first real row: its share in each direction taken.</summary>
    public BigFloat[] Shares(int row) => _l[row * _components][.._inverseDiagonal.Count];

    /// <summary>Among the rows with nearly the most left, the one that keeps L sparsest.</summary>
    public int Choose(IReadOnlyCollection<int> candidates)
    {
        double most = candidates.Max(row => _log2Left[row]);
        return candidates.Where(row => _log2Left[row] >= most - PivotSlack).MinBy(row => _entries[row]);
    }

    /// <summary>Something must be left of the row.</summary>
    public void Take(int row)
    {
        _a.Monitor.Cancellation.ThrowIfCancellationRequested();
        BigFloat[] shares = Shares(row);
        Span<double> column = _r.Column(Taken.Count);
        for (int k = 0; k < shares.Length; k++)
            column[k] = shares[k].ToDouble();
        BigFloat inverse = new BigSum(_gram.Digits).InverseRoot(_left[row]);
        column[shares.Length] = 1 / inverse.ToDouble();

        Taken.Add(row);
        _others.Remove(row);
        _inverseDiagonal.AddRange(Enumerable.Repeat(inverse, _components));
        int[] nonzero = [.. Enumerable.Range(0, shares.Length).Where(IsInUse)];
        Team.For((_others.Count + RowsAtOnce - 1) / RowsAtOnce, _a.Threads, run =>
        {
            BigSum sum = new(_gram.Digits);
            foreach (int other in _others.Skip(run * RowsAtOnce).Take(RowsAtOnce))
                Update(other, row, nonzero, sum);
        });

        bool IsInUse(int k) => !shares[k].IsZero || (_components == 2 && !shares[k ^ 1].IsZero);
    }

    /// <summary>Finds another row's share in the new direction, and takes it from what is left of that row.</summary>
    private void Update(int other, int pivot, int[] nonzero, BigSum sum)
    {
        int first = _inverseDiagonal.Count - _components;
        BigFloat[] entries = _l[other * _components];
        for (int component = 0; component < _components; component++)
        {
            int pivotRow = (pivot * _components) + component;
            BigFloat[] pivotEntries = _l[pivotRow];
            sum.Add(_gram.Entry(other * _components, pivotRow, sum));
            foreach (int k in nonzero)
                sum.SubtractProduct(entries[k], pivotEntries[k]);
            BigFloat share = sum.Multiply(sum.Take(), _inverseDiagonal[first]);
            if (share.IsZero)
                continue;

            entries[first + component] = share;
            _entries[other]++;
            sum.Add(_left[other]);
            sum.SubtractProduct(share, share);
            SetLeft(other, sum.Take());
        }

        if (_components == 1)
            return;

        // The second real row of a block [p −q; q p] follows from the first.
        sum.Subtract(entries[first + 1]);
        _l[(2 * other) + 1][first] = sum.Take();
        _l[(2 * other) + 1][first + 1] = entries[first];
    }

    private void SetLeft(int row, BigFloat square)
    {
        _left[row] = square;
        _log2Left[row] = square.IsPositive ? square.Log2 : double.NegativeInfinity;
    }
}
