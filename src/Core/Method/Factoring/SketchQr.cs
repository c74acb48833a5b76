using System.Numerics;
using System.Runtime.InteropServices;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>
/// Step 2: S* = Q·R·Π, and the rank that it shows. Row i counts as dependent when some unit combination of it and the rows
/// before it is no longer than the tolerance. That length is 1/‖R⁻¹·eᵢ‖, which unlike |Rᵢᵢ| allows for large coefficients.
/// </summary>
internal sealed class SketchQr<T>
    where T : unmanaged, INumberBase<T>
{
    /// <summary>A pivot this far above the tolerance in a dependent column means that an earlier row is the one to drop.</summary>
    private const double MisplacedPivot = 1e3;
    private const int MaxReorderings = 8;

    private readonly Rounds _rounds;
    private readonly SketchMatrix _g;
    private readonly MatrixView<T> _r;

    public SketchQr(Rounds rounds, SketchMatrix g, MatrixView<T> sketch, double tolerance)
    {
        (_rounds, _g) = (rounds, g);
        int m = sketch.Columns;
        int[] order = [.. Enumerable.Range(0, m).Where(i => Norms.Two(Doubles(sketch.Column(i))) > 0)];
        for (int j = 0; j < order.Length; j++)
            sketch.Column(order[j]).CopyTo(sketch.Column(j));
        int[] pivots = new int[order.Length];
        PivotedQr.Factor(sketch.Block(0, 0, sketch.Rows, order.Length), pivots, rounds.Threads, rounds.Cancellation);
        (Pivots, ZeroRows) = ([.. pivots.Select(j => order[j]), .. Enumerable.Range(0, m).Except(order)], m - order.Length);
        _r = sketch.Block(0, 0, Math.Min(sketch.Rows, order.Length), order.Length).Clone();

        int limit = _r.Rows, reorderings = 0;
        while (!FindRank(limit, tolerance) && reorderings++ < MaxReorderings)
        {
            MoveLast(LargestEntry(Inverse.Column(Rank)));
            limit = Math.Min(limit, _r.Columns - reorderings);
        }
    }

    public int[] Pivots { get; }

    public int ZeroRows { get; }

    public int Rank { get; private set; }

    /// <summary>R⁻¹, for at least the first Rank rows.</summary>
    public MatrixView<T> Inverse { get; private set; }

    /// <summary>The triangle of the first rows, or with more columns, the trapezoid.</summary>
    public MatrixView<T> R(int rows, int columns) => _r.Block(0, 0, rows, columns);

    /// <summary>How nearly pivot row i follows from those before it.</summary>
    public double Independence(int i) => Shrinkage(i) / Norms.Two(Doubles(Inverse.Column(i)));

    /// <summary>After i rows a sketch has only l − i dimensions left, and so shortens what remains by this factor.</summary>
    public double Shrinkage(int i) => _g.Kind is null ? 1 : Math.Sqrt(_g.Size / Math.Max(1.0, _g.Size - i));

    private static Span<double> Doubles(Span<T> values) => MemoryMarshal.Cast<T, double>(values);

    private static int LargestEntry(Span<T> column)
    {
        int largest = 0;
        for (int i = 1; i < column.Length; i++)
            largest = Scalar.Abs(column[i]) > Scalar.Abs(column[largest]) ? i : largest;
        return largest;
    }

    /// <summary>False if the pivots hide a dependency, as they do in Kahan's matrix.</summary>
    private bool FindRank(int limit, double tolerance)
    {
        int candidates = 0;
        while (candidates < limit && Pivot(candidates) > tolerance)
            candidates++;
        Inverse = Triangular.Inverse(R(candidates, candidates), _rounds.Threads);
        for (Rank = Math.Min(1, candidates); Rank < candidates && Independence(Rank) > tolerance;)
            Rank++;
        return Rank == candidates || Pivot(Rank) <= MisplacedPivot * tolerance;
    }

    /// <summary>The first pivot is a whole row, which is never dependent.</summary>
    private double Pivot(int i) => i == 0 ? 1 : Scalar.Abs(_r[i, i]) * Shrinkage(i);

    private void MoveLast(int column)
    {
        Span<T> all = _r.Values.Span(column * _r.Stride, (_r.Columns - column) * _r.Rows);
        T[] moved = all[.._r.Rows].ToArray();
        all[_r.Rows..].CopyTo(all);
        moved.CopyTo(all[^_r.Rows..]);
        int row = Pivots[column];
        Array.Copy(Pivots, column + 1, Pivots, column, _r.Columns - column - 1);
        Pivots[_r.Columns - 1] = row;
        Qr.Factor(_r, _rounds.Threads, _rounds.Cancellation);
    }
}
