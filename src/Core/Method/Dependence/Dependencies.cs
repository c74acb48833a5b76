using System.Runtime.CompilerServices;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>
/// What follows from a factor's dependent rows: the solution of least norm of a tall system, the solvable share of a
/// wide one's right-hand side, and what dropping the rows may have cost. Zero rows simply get zeros.
/// </summary>
internal sealed class Dependencies
{
    /// <summary>The sizes that come from <see cref="Probes"/> are doubled, being random.</summary>
    private const double Margin = 2;

    /// <summary>
    /// A scaling that makes ‖A⁺‖ this many times larger has made the usual bound on rounding useless.
    /// </summary>
    private const double Stiff = 1e3;

    /// <summary>An offset that misses the range by more than this share is wrong, and not merely rounded.</summary>
    public const double Inconsistent = 1e-10;

    /// <summary>Rounding that moves the fit by this share of c is no longer a matter of the last digits.</summary>
    public const double Ruinous = 1e-8;

    private static readonly ConditionalWeakTable<Preconditioner, StrongBox<Dependencies?>> Found = [];

    private readonly int[] _zeroRealRows;
    private readonly Diagnosis? _diagnosis;
    private readonly NullSpace? _nullSpace;

    /// <summary>The usual bound covers an inexact basis's noise only if it was fitted in the job's units.</summary>
    private readonly bool _countsNoiseApart;

    /// <summary>
    /// The norms of the rows of K = P⁻*·V in the user's units, before and after shortening its columns.
    /// </summary>
    private readonly double[] _basicReach;
    private readonly double[] _reach;

    private Dependencies(WideMatrix a, Factor factor)
    {
        Preconditioner p = factor.P;
        int components = a.Components;
        _zeroRealRows = [.. p.Pivots[^p.ZeroRows..].SelectMany(row => Enumerable.Range(row * components, components))];
        Units = [.. Enumerable.Range(0, a.RealRows).Select(i => UnitOf(i / components))];
        if (p.DependentRows > 0)
        {
            NullVectors found = factor.Big?.NullVectors ?? NullVectorFit.Run(a, factor, p.DependentRows);
            _diagnosis = Diagnosis.Of(a, p, new(factor.Options.RankTolerance), found);
            _nullSpace = new(a, _diagnosis.Basis, _diagnosis.HoldsWhenClean);
            bool isStiff = factor.Equilibrated.InverseNorm > Stiff * found.InverseNorm;
            IsCostMeasured = isStiff && _diagnosis.Kind == DependenceKind.Rounded && factor.Big is { Balance: null };
            _countsNoiseApart = IsExact || factor.Big is not null;
        }

        ShortenedProbes = MatrixView.Allocate<double>(a.RealRows, Probes.Count);
        (_basicReach, _reach) = MeasureReach(a, factor);
        InverseNorm = Margin * Norms.Two(_reach);
        double[] equilibratedReach = [.. _reach.Zip(Units, (reach, unit) => reach / unit.High)];
        EquilibratedInverseNorm = Math.Max(factor.Equilibrated.InverseNorm, Norms.Two(equilibratedReach));
        Dropped = new(_diagnosis?.IsConfirmed ?? true, GivenUp, Distance, EquilibratedInverseNorm);
        Norm = Norms.Two([.. p.Pivots[..^p.ZeroRows].Select(row => 1 / Units[row * components].High)]);

        IEnumerable<int> realRows = Enumerable.Range(0, a.RealRows).Where(TakesPart);
        Involved = [.. realRows.Select(row => row / components).Union(p.Pivots[p.Rank..]).Order()];

        DoubleDouble UnitOf(int row) => a.ShortSide.Unit(row, p.Exponents[row]);
    }

    /// <summary>Each real row's <see cref="ShortSide.Unit"/> in the job's equilibration.</summary>
    public DoubleDouble[] Units { get; }

    /// <summary>The rows that take part in some dependency.</summary>
    public int[] Involved { get; }

    /// <summary>The factor's <see cref="Probes"/>, taken to the least norm, and equilibrated again.</summary>
    public MatrixView<double> ShortenedProbes { get; }

    /// <summary>
    /// ‖A⁺‖ in the user's units, from above: what an error in the image does to a solution of least norm.
    /// </summary>
    public double InverseNorm { get; }

    /// <summary>The same for that solution in equilibrated units.</summary>
    public double EquilibratedInverseNorm { get; }

    /// <summary>‖A‖ in the user's units, with the dependent rows.</summary>
    public double Norm { get; }

    public DroppedRows Dropped { get; }

    public bool IsExact => _diagnosis is null or { Kind: DependenceKind.Exact };

    /// <summary>
    /// Whether the effect of rounding on the independent rows is measured, in place of the usual bound.
    /// </summary>
    public bool IsCostMeasured { get; }

    /// <inheritdoc cref="Diagnosis.GivenUp"/>
    public int GivenUp => _diagnosis?.GivenUp ?? 0;

    /// <inheritdoc cref="Diagnosis.Distance"/>
    public double Distance => _diagnosis?.Distance ?? 0;

    /// <inheritdoc cref="NullBasis.LargestNoise"/>
    public double LargestNoise => _diagnosis?.Basis.LargestNoise ?? 0;

    /// <inheritdoc cref="NullBasis.RelativeNoise"/>
    public double RelativeNoise => _diagnosis?.Basis.RelativeNoise ?? 0;

    /// <summary>The relative error of whatever depends on the least norm, from entries too weak to lean on.</summary>
    public double LeftOut => _diagnosis?.Basis.LeftOut ?? 0;

    /// <summary>Null at full rank. The first job on a factor finds them for all.</summary>
    public static Dependencies? Of(WideMatrix a, Factor factor)
    {
        if (factor.Rank == a.M)
            return null;
        StrongBox<Dependencies?> box = Found.GetOrCreateValue(factor.P);
        using (CancellableLock.Enter(box, a.Monitor.Cancellation))
            return box.Value ??= new(a, factor);
    }

    /// <summary>Projects a vector in the user's units onto the range of A, and returns its error.</summary>
    public double Project(ShortVectors u, int v)
    {
        ClearZeroRows(u, v);
        double rounding = DoubleDouble.Rounding * u.Norm(v);
        return _nullSpace is null ? 0 : rounding + _nullSpace.Project(u, v);
    }

    /// <summary>Takes a solution in the user's units to the one of least norm, and returns the error added.</summary>
    public double Shorten(ShortVectors x, int v)
    {
        ClearZeroRows(x, v);
        if (_nullSpace is null)
            return 0;

        (double direction, double move) = _nullSpace.Shorten(x, v);
        return direction + (_countsNoiseApart ? move : 0) + (DoubleDouble.Rounding * x.Norm(v));
    }

    /// <summary>
    /// Takes an equilibrated right-hand side to the nearest one, in the user's units, that can be met. Returns the
    /// error that this adds to the image.
    /// </summary>
    public double MoveToRange(ShortVectors c, int v)
    {
        ClearZeroRows(c, v);
        if (_nullSpace is null)
            return 0;

        for (int i = 0; i < c.Rows; i++)
            c[i, v] /= Units[i];
        (double[] asData, double[] againstOthers) = _nullSpace.MoveToRange(c, v, _countsNoiseApart);
        double[] errors = new double[c.Rows];
        for (int i = 0; i < c.Rows; i++)
        {
            double rounding = DoubleDouble.Rounding * Math.Abs(c.High[i, v]);
            errors[i] = (asData[i] * _reach[i]) + ((againstOthers[i] + rounding) * _basicReach[i]);
            c[i, v] *= Units[i];
        }

        return Margin * Norms.Two(errors);
    }

    /// <summary>Whether an equilibrated right-hand side breaks a dependency. A direction given up is none.</summary>
    public bool IsContradictedBy(ShortVectors c, int v)
    {
        double size = c.Norm(v);
        if (_zeroRealRows.Any(row => Math.Abs(c.High[row, v]) > Inconsistent * size))
            return true;
        if (_diagnosis is not { Kind: not DependenceKind.GivenUp, Basis: var basis })
            return false;

        // In the units in which the rank was decided.
        double[] entries = new double[c.Rows];
        foreach (int i in Enumerable.Range(0, c.Rows).Except(_zeroRealRows))
            entries[i] = c.High[i, v] / Units[i].High * basis.Units[i].High;
        double allowed = Inconsistent * Norms.Two(entries);
        return Enumerable.Range(0, basis.Anchors.Length)
            .Any(k => Math.Abs(Norms.Dot(basis.Fitted.High.Column(k), entries)) > allowed * basis.Fitted.Norm(k));
    }

    private void ClearZeroRows(ShortVectors u, int v)
    {
        foreach (int row in _zeroRealRows)
            u[row, v] = default;
    }

    /// <summary>
    /// Where directions are given up, noise is not told from real entries, and only large ones count.
    /// </summary>
    private bool TakesPart(int realRow)
    {
        if (_diagnosis is not { Basis: var basis })
            return false;
        double least = GivenUp > 0 ? Math.Sqrt(Distance) : 0;
        return Enumerable.Range(0, basis.Anchors.Length).Any(k => Math.Abs(basis.Clean.High[realRow, k]) > least);
    }

    private (double[] Basic, double[] Shortened) MeasureReach(WideMatrix a, Factor factor)
    {
        MatrixView<double> equilibrated = Probes.Of(factor.P, factor.Y, a.Threads);
        ShortVectors probes = new(a.RealRows, Probes.Count);
        for (int k = 0; k < Probes.Count; k++)
        {
            for (int i = 0; i < a.RealRows; i++)
                probes.High[i, k] = equilibrated[i, k] * Units[i].High;
        }

        double[] basic = Probes.RowSizes(probes.High);
        for (int k = 0; k < Probes.Count; k++)
        {
            _nullSpace?.Shorten(probes, k);
            for (int i = 0; i < a.RealRows; i++)
                ShortenedProbes[i, k] = probes.High[i, k] / Units[i].High;
        }

        return (basic, Probes.RowSizes(probes.High));
    }
}
