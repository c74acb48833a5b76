using System.Numerics;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>
/// R and Π of a sketch, and the rank that they show. Row i counts as dependent when some unit combination of it and
/// the rows before it is no longer than the tolerance. That length, its independence, is 1/‖R⁻¹·eᵢ‖, which unlike
/// |Rᵢᵢ| allows for large coefficients.
/// </summary>
internal sealed class RankedQr<T>
    where T : unmanaged, INumberBase<T>
{
    /// <summary>A dependent row whose pivot is this far above the tolerance is not the row to drop.</summary>
    private const double MisplacedPivot = 1e3;

    /// <summary>Each costs a QR. The rank is found without them too, but may drop more rows than it must.</summary>
    private const int MaxReorderings = 8;

    private readonly WideMatrix _a;
    private readonly MatrixView<T> _r;
    private readonly int[] _pivots;
    private MatrixView<T> _inverse;
    private int _rank;

    /// <param name="a">The matrix.</param>
    /// <param name="s">Its sketch.</param>
    /// <param name="r">R, with a column for each row of S that is not zero.</param>
    /// <param name="pivots">Those rows in the order of R, and then the others.</param>
    /// <param name="tolerance">What decides the rank.</param>
    public RankedQr(WideMatrix a, Sketch<T> s, MatrixView<T> r, int[] pivots, RankTolerance tolerance)
    {
        _a = a;
        _r = r;
        _pivots = pivots;
        G = s.G;
        Tolerance = tolerance;
        FindRank();
        P = new(s.Exponents, pivots, ZeroRows: pivots.Length - r.Columns, Triangle.Of(R(_rank, _rank)));
        while (CertainRank < _rank && Independence(CertainRank) > tolerance.BeyondDoubt)
            CertainRank++;
    }

    public SketchMatrix G { get; }

    public RankTolerance Tolerance { get; }

    /// <summary>With the rank as the sketch shows it.</summary>
    public Preconditioner P { get; }

    /// <summary>The rows that are independent beyond doubt. The rest of P's are doubtful.</summary>
    public int CertainRank { get; }

    public bool HasDoubtfulRows => CertainRank < P.Rank;

    /// <summary>Of P's triangle, until it is freed.</summary>
    public MatrixView<T> RInverse => _inverse.Block(0, 0, _rank, _rank);

    /// <summary>The triangle of the first rows, or with more columns, the trapezoid.</summary>
    public MatrixView<T> R(int rows, int columns) => _r.Block(0, 0, rows, columns);

    /// <summary>After i rows a sketch has l − i dimensions left, and shortens what remains so many times.</summary>
    public double Shrinkage(int i) => G.Kind is null ? 1 : Math.Sqrt(G.Size / Math.Max(1.0, G.Size - i));

    public void FreeInverse()
    {
        _a.Temporaries.Free(_inverse);
        _inverse = default;
    }

    private static int LargestEntry(ReadOnlySpan<T> column)
    {
        int largest = 0;
        for (int i = 1; i < column.Length; i++)
        {
            if (Scalar.Abs(column[i]) > Scalar.Abs(column[largest]))
                largest = i;
        }

        return largest;
    }

    /// <summary>
    /// Pivots can hide a dependency, as they do in Kahan's matrix. The row with the largest coefficient in it is then
    /// the one to drop.
    /// </summary>
    private void FindRank()
    {
        int limit = _r.Rows;
        for (int reorderings = 0; ; reorderings++)
        {
            int candidates = CountLargePivots(limit);
            FreeInverse();
            _inverse = _a.Temporaries.Matrix<T>(candidates, candidates);
            Triangular.Inverse(R(candidates, candidates), _inverse, _a.Threads);
            _rank = Math.Min(1, candidates);
            while (_rank < candidates && Independence(_rank) > Tolerance.Value)
                _rank++;

            bool pivotsAgree = _rank == candidates || Pivot(_rank) <= MisplacedPivot * Tolerance.Value;
            if (pivotsAgree || reorderings == MaxReorderings)
                return;
            MoveLast(LargestEntry(_inverse.Column(_rank)));
            limit = Math.Min(limit, _r.Columns - (reorderings + 1));
        }
    }

    private int CountLargePivots(int limit)
    {
        int count = 0;
        while (count < limit && Pivot(count) > Tolerance.Value)
            count++;
        return count;
    }

    private double Independence(int i) => Shrinkage(i) / _inverse.ColumnNorm(i);

    /// <summary>The first pivot is a whole row, which is never dependent.</summary>
    private double Pivot(int i) => i == 0 ? 1 : Scalar.Abs(_r[i, i]) * Shrinkage(i);

    /// <summary>Moves a column of R to the end, and makes R triangular again.</summary>
    private void MoveLast(int column)
    {
        Span<T> all = _r.Values.Span(column * _r.Stride, (_r.Columns - column) * _r.Rows);
        T[] moved = all[.._r.Rows].ToArray();
        all[_r.Rows..].CopyTo(all);
        moved.CopyTo(all[^_r.Rows..]);

        int row = _pivots[column];
        Array.Copy(_pivots, column + 1, _pivots, column, _r.Columns - column - 1);
        _pivots[_r.Columns - 1] = row;
        Qr.Factor(_r, _a.Threads, _a.Monitor.Cancellation);
    }
}
