using Plumb.Blocks;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>
/// The solution of a wide system can be right to the last digit of its norm and still fit badly, as a tiny entry may
/// stand beside a column in huge units. So it is held against the terms of A·x, whose rounding no solver escapes.
/// </summary>
internal sealed class FitCheck(WideMatrix a, Factor factor, IEquationSolver method, ShortVectors c)
{
    /// <summary>The estimates of the error and of the terms both err on the safe side.</summary>
    private const double Allowed = 4 * Scalar.Epsilon;

    /// <summary>A fit that refinement leaves this many times above its target is worth a better factor.</summary>
    private const double Poor = 4;

    /// <summary>The least norm is given up only for terms that are this many times smaller.</summary>
    private const double WorthwhileGain = 30;

    private readonly double[] _entries = new double[a.RealRows];

    /// <summary>Refines x until its error does not show in the fit. False if that cannot be done.</summary>
    public bool Improve()
    {
        // The terms are at least the c that they add up to, which often settles it without a pass.
        if (SetTargets(hasSample: false))
            return true;
        method.SampleTerms();
        if (SetTargets(hasSample: true))
            return true;
        method.RefineFurther();
        return !Array.Exists(method.Accuracies, static accuracy => accuracy.Error > Poor * accuracy.FurtherTarget);
    }

    /// <summary>A dropped row is met only up to its rounding times x, which is much if the row is huge.</summary>
    public bool MayMissDroppedRows(Dependencies dependencies)
    {
        double largestRow = LargestRow(firstPivot: factor.Rank);
        for (int v = 0; v < c.Count; v++)
        {
            double miss = dependencies.Distance * method.Accuracies[v].Residual * largestRow;
            if (miss > Dependencies.Ruinous * Terms(v, hasSample: false))
                return true;
        }

        return false;
    }

    /// <summary>
    /// Whether x cancels so much in A·x that the rounding of A ruins the fit. Columns in huge units that are dependent
    /// up to rounding do that: their noise is still larger than the other columns, and the least norm leans on it.
    /// </summary>
    public bool LeansOnRounding(Dependencies dependencies)
    {
        if (dependencies.Distance * factor.Equilibrated.InverseNorm < Dependencies.Ruinous)
            return false;
        method.SampleTerms();
        return Enumerable.Range(0, c.Count).Any(v =>
            dependencies.Distance * Terms(v, hasSample: true) > Dependencies.Ruinous * Terms(v, hasSample: false));
    }

    /// <summary>After that: whether the terms would be far smaller with another factor of the same rows.</summary>
    public bool IsFarWorseThan(Factor other)
    {
        ShortVectors converted = new(c.Rows, c.Count);
        for (int i = 0; i < c.Rows; i++)
        {
            int row = i / a.Components;
            for (int v = 0; v < c.Count; v++)
                converted[i, v] = c[i, v].ScaleB(other.P.Exponents[row] - factor.P.Exponents[row]);
        }

        IEquationSolver trial = Solver.MethodFor(a, other, c.Count, ProductTerms.None);
        trial.Run(converted);
        trial.SampleTerms();
        FitCheck check = new(a, other, trial, converted);
        return Enumerable.Range(0, c.Count)
            .Any(v => Terms(v, hasSample: true) > WorthwhileGain * check.Terms(v, hasSample: true));
    }

    private bool SetTargets(bool hasSample)
    {
        double largestRow = LargestRow(firstPivot: 0);
        bool areMet = true;
        for (int v = 0; v < c.Count && largestRow > 0; v++)
        {
            // An error in the image moves each row of A·x by up to that row's size times as much.
            areMet &= method.Accuracies[v].AimAt(Allowed * Terms(v, hasSample) / largestRow);
        }

        return areMet;
    }

    /// <summary>Their norm in the user's units, with the weights.</summary>
    private double Terms(int v, bool hasSample)
    {
        for (int i = 0; i < _entries.Length; i++)
        {
            int row = i / a.Components;
            double sample = hasSample ? method.Forward(i, v).High * factor.P.Multiplier(row) : 0;
            _entries[i] = (Math.Abs(sample) + Math.Abs(c.High[i, v])) * RowSize(row);
        }

        return Norms.Two(_entries);
    }

    private double LargestRow(int firstPivot)
    {
        double largest = 0;
        for (int i = firstPivot; i < factor.P.M - factor.P.ZeroRows; i++)
            largest = Math.Max(largest, RowSize(factor.P.Pivots[i]));
        return largest;
    }

    private double RowSize(int row) =>
        a.ShortSide.IsLeftOut(row) ? 0 : 1 / a.ShortSide.UnitSize(row, factor.P.Exponents[row]);
}
