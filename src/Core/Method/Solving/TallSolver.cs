using Plumb.Kernels;
using Plumb.Problem;

namespace Plumb.Method;

/// <summary>
/// Jobs on the tall A*, whose results are short. x = h minimises ‖A*·x − b‖, and removing the null space of A* from it
/// leaves the solution of least norm. A projection needs that null space alone; with an offset it adds such an x.
/// </summary>
internal sealed class TallSolver : Solver
{
    private readonly ShortVectors _x;
    private readonly ShortVectors _projected;

    /// <summary>The results wait here for the verdict, since the job's own place may be that of its input.</summary>
    private readonly MatrixView<double> _results;

    private readonly LongResult? _longResult;
    private Dependencies? _dependencies;
    private Verdict _verdict;

    public TallSolver(WideMatrix a, Factor factor)
        : base(a, factor, a.Plan.LongVectors?.Count ?? 1)
    {
        _x = new(a.RealRows, Count);
        _projected = new(a.RealRows, 1);
        _results = MatrixView.Allocate<double>(a.RealRows, Plan.Result!.Count * Vectors.Split);

        // With as many independent rows as columns, the fit is exact.
        bool isExact = factor.Rank == a.N && !a.ShortSide.HasRidge && Plan.LongScaling is null;
        bool wantsResidual = Plan.Residual is not null;
        if (wantsResidual || IsProjection || Plan.Spec.WantStatistics)
            _longResult = new(wantsResidual ? LongOutput.Residual : LongOutput.None, IsZero: isExact);
        Goal = wantsResidual && !isExact ? Goal.Coefficients | Goal.Residual : Goal.Coefficients;
    }

    protected override Goal Goal { get; }

    private bool IsProjection => Plan.Spec.Command == JobCommand.Project;

    /// <summary>Whether the solution of least norm differs from h.</summary>
    private bool Shortens => Factor.P.DependentRows > 0;

    public override void Refine(MatrixView<double> h)
    {
        // Shortening may cancel most of h, so it needs all the digits that can be had.
        Refiner.Run(h, Shortens ? Goal | Goal.Everything : Goal, Plan.Spec.Options.Refinements);
        for (int v = 0; v < Count; v++)
            TakeSolution(v);
        Assess(_verdict).ThrowIfUnconverged(Plan);
    }

    protected override Verdict Solve(in ShortData data)
    {
        _dependencies = Dependencies.Of(A, Factor);
        _verdict = new() { Truncation = _dependencies?.Truncation ?? 0 };
        if (Plan.LongVectors is not null)
        {
            RunSevenSteps(offsets: null, _longResult);
            _verdict = Assess(_verdict);
            if (IsProjection)
                RefuseOffsetsOutOfRange();
        }

        for (int v = 0; v < _results.Columns; v++)
        {
            if (IsProjection)
                Project(data.Vectors!.Value, v);
            for (int i = 0; i < _results.Rows; i++)
                _results[i, v] = (_x[i, v % Count] + _projected[i, 0]).High;
        }

        _verdict.ThrowIfUnconverged(Plan);
        for (int v = 0; v < _results.Columns; v++)
        {
            for (int i = 0; i < _results.Rows; i++)
                Vectors.Write(data.Result!.Value, i, v, _results[i, v]);
        }

        return _verdict;
    }

    /// <summary>From the equilibrated h to the x of least norm in the job's units.</summary>
    private void TakeSolution(int v)
    {
        for (int i = 0; i < _x.Rows; i++)
            _x[i, v] = InUserUnits(Equation.H[i, v], Vectors.RowOf(i));
        double error = _dependencies?.Remove(_x, v) ?? 0;
        if (Shortens)
        {
            // A row of weight 0 sees the difference between the two, so the residual must come from the final one.
            for (int i = 0; i < _x.Rows; i++)
                Equation.H[i, v] = _x[i, v] / _dependencies!.Units[Vectors.RowOf(i)];
        }

        ref Accuracy accuracy = ref Refiner.Accuracies[v];
        accuracy.Coefficients = _x.Norm(v);
        _verdict.AddAbsolute(error, accuracy.Coefficients, inputNorm: accuracy.Size / Factor.Original.Norm);
        _verdict.AddRange(accuracy.Coefficients, -Vectors.Exponent(v));
        _x.ScaleB(v, -Vectors.Exponent(v));
    }

    private DoubleDouble InUserUnits(DoubleDouble coefficient, int row)
    {
        int exponent = Factor.P.Exponents[row];
        if (_dependencies is null && A.ShortSide.IsBare)
            return coefficient.ScaleB(exponent);
        return coefficient * A.ShortSide.Unit(row, exponent);
    }

    private void RefuseOffsetsOutOfRange()
    {
        for (int v = 0; v < Count; v++)
        {
            Accuracy accuracy = Refiner.Accuracies[v];
            double roundingOfFit = Scalar.Epsilon * Factor.Equilibrated.Norm * accuracy.EquilibratedNorm;
            if (accuracy.Residual > (Inconsistent * accuracy.Size) + roundingOfFit)
            {
                int number = (v / Vectors.Split) + 1;
                throw new InvalidInputException(
                    Role.Offset, $"no x satisfies Ax = c: offset {number} is not in the range of A");
            }
        }
    }

    /// <summary>Removing the null space from a vector projects it onto the row space.</summary>
    private void Project(DenseView vectors, int v)
    {
        ShortVectors u = _projected;
        for (int i = 0; i < u.Rows; i++)
            u[i, 0] = new(Vectors.Read(vectors, i, v));
        double size = u.Norm(0);
        int exponent = size == 0 ? 0 : -Math.ILogB(Math.Min(size, double.MaxValue));

        u.ScaleB(0, exponent);
        double error = Math.ScaleB(_dependencies?.Remove(u, 0) ?? 0, -exponent);
        u.ScaleB(0, -exponent);

        if (Plan.Spec.Onto == Subspace.Null)
        {
            for (int i = 0; i < u.Rows; i++)
                u[i, 0] = new DoubleDouble(Vectors.Read(vectors, i, v)) - u[i, 0];
        }

        _verdict.AddAbsolute(error, u.Norm(0), inputNorm: size);
    }
}
