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

    /// <summary>Of each shortened x: the error that it has from h, and what shortening has added.</summary>
    private readonly (double Inherited, double Added)[] _errors;

    private readonly LongResult? _longResult;
    private readonly Goal _residualGoal;
    private Verdict _verdict;

    public TallSolver(WideMatrix a, Factor factor)
        : base(a, factor, a.Plan.LongVectors?.Count ?? 1)
    {
        _x = new(a.RealRows, Count);
        _projected = new(a.RealRows, 1);
        _results = MatrixView.Allocate<double>(a.RealRows, Plan.Result!.Count * Vectors.Split);
        _errors = new (double, double)[Count];

        // With as many independent rows as columns, the fit is exact.
        bool isExact = factor.Rank == a.N && !a.ShortSide.HasRidge && Plan.LongScaling is null;
        bool wantsResidual = Plan.Residual is not null;
        if (wantsResidual || IsProjection || Plan.Spec.WantStatistics)
            _longResult = new(wantsResidual ? LongOutput.Residual : LongOutput.None, IsZero: isExact);
        Residual = new(a, factor, Method, Vectors);
        _residualGoal = wantsResidual && !isExact && !Residual.IsWrittenUnweighted ? Goal.Residual : Goal.None;
    }

    public ResidualCheck Residual { get; }

    /// <summary>Shortening may cancel most of h, so it needs all the digits that can be had.</summary>
    public override Goal Aim => Goal.Coefficients | _residualGoal | (Shortens ? Goal.Everything : Goal.None);

    private bool IsProjection => Plan.Spec.Command == JobCommand.Project;

    /// <summary>Whether the solution of least norm differs from h.</summary>
    private bool Shortens => Factor.P.DependentRows > 0;

    public override void Judge()
    {
        Residual.Improve();
        for (int v = 0; v < Count; v++)
        {
            for (int i = 0; i < _x.Rows; i++)
                _x[i, v] = InUserUnits(Method.H[i, v], Vectors.RowOf(i));
        }

        if (Shortens)
            Shorten(Dependencies!);
        for (int v = 0; v < Count; v++)
        {
            Method.Accuracies[v].Coefficients = _x.Norm(v);
            _verdict.AddRange(_x.Norm(v), -Vectors.Exponent(v));
            _x.ScaleB(v, -Vectors.Exponent(v));
        }

        WithErrorsOfSolutions(_verdict).ThrowIfUnconverged(Plan, Factor);
    }

    protected override Verdict Solve(in ShortData data)
    {
        _verdict = default;
        _verdict.AddCost(Dependencies?.LeftOut ?? 0);
        if (Plan.LongVectors is not null)
        {
            Method.Run(Vectors, offsets: null, judge: this, _longResult);
            _verdict = WithErrorsOfSolutions(_verdict);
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

        _verdict.ThrowIfUnconverged(Plan, Factor);
        for (int v = 0; v < _results.Columns; v++)
        {
            for (int i = 0; i < _results.Rows; i++)
                Vectors.Write(data.Result!.Value, i, v, _results[i, v]);
        }

        return _verdict;
    }

    /// <summary>A row of weight 0 sees the difference between h and x, so the residual must come from x too.</summary>
    private void Shorten(Dependencies dependencies)
    {
        ShortVectors h = new(_x.Rows, Count);
        for (int v = 0; v < Count; v++)
        {
            _errors[v] = (Method.Accuracies[v].Error * dependencies.InverseNorm, dependencies.Shorten(_x, v));
            for (int i = 0; i < _x.Rows; i++)
                h[i, v] = _x[i, v] / dependencies.Units[i];
        }

        Method.ReplaceH(h);
        Residual.MeasureUnweighted();
        for (int v = 0; v < Count; v++)
        {
            if (!dependencies.IsExact)
                _errors[v].Added += TakePolish(h, v, dependencies);

            // The last pass rounds relative to this h, which may be far longer in equilibrated units.
            ref Accuracy accuracy = ref Method.Accuracies[v];
            accuracy.EquilibratedNorm = Math.Max(accuracy.EquilibratedNorm, h.Norm(v));
            double rounding = Method.Steps == 0 ? Scalar.Epsilon : 0;
            double noise = dependencies.IsExact ? dependencies.LargestNoise : 0;
            if (Factor.Big is null)
                accuracy.Error += (rounding + noise) * accuracy.EquilibratedNorm;
        }
    }

    /// <summary>Changes x as the solver has changed h, and returns the norm of that.</summary>
    private double TakePolish(ShortVectors given, int v, Dependencies dependencies)
    {
        double[] change = new double[_x.Rows];
        for (int i = 0; i < _x.Rows; i++)
            change[i] = ((Method.H[i, v] - given[i, v]) * dependencies.Units[i]).High;
        _x.Add(v, change);
        return Norms.Two(change);
    }

    private Verdict WithErrorsOfSolutions(Verdict verdict)
    {
        Residual.AddErrors(ref verdict);
        if (!Shortens)
        {
            Assess(ref verdict, Goal.Coefficients | _residualGoal);
            return verdict;
        }

        Assess(ref verdict, _residualGoal);
        for (int v = 0; v < Count; v++)
        {
            Accuracy accuracy = Method.Accuracies[v];
            double inputNorm = accuracy.Size / Dependencies!.Norm;
            verdict.AddAbsolute(_errors[v].Inherited, accuracy.Coefficients, inputNorm);
            double cost = accuracy.MeasuredCost?.Coefficients ?? (ImageCost(accuracy) * Dependencies.InverseNorm);
            AddErrorOfBasis(ref verdict, _errors[v].Added + cost, accuracy.Coefficients, inputNorm);
        }

        return verdict;
    }

    /// <summary>More digits would cure that of an exact dependency, but not that of any other.</summary>
    private void AddErrorOfBasis(ref Verdict verdict, double error, double norm, double inputNorm)
    {
        if (Dependencies is null or { IsExact: true })
            verdict.AddAbsolute(error, norm, inputNorm);
        else
            verdict.AddCost(error, norm, inputNorm);
    }

    private DoubleDouble InUserUnits(DoubleDouble coefficient, int row)
    {
        int exponent = Factor.P.Exponents[row];
        return A.ShortSide.IsBare ? coefficient.ScaleB(exponent) : coefficient * A.ShortSide.Unit(row, exponent);
    }

    /// <summary>Where directions were given up, an offset may well lie in them.</summary>
    private void RefuseOffsetsOutOfRange()
    {
        if (Dependencies?.GivenUp > 0)
            return;
        for (int v = 0; v < Count; v++)
        {
            Accuracy accuracy = Method.Accuracies[v];
            double roundingOfFit = Scalar.Epsilon * Factor.Equilibrated.Norm * accuracy.EquilibratedNorm;
            if (accuracy.Residual > (Dependencies.Inconsistent * accuracy.Size) + roundingOfFit)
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
        double error = Math.ScaleB(Dependencies?.Project(u, 0) ?? 0, -exponent);
        u.ScaleB(0, -exponent);

        if (Plan.Spec.Onto == Subspace.Null)
        {
            for (int i = 0; i < u.Rows; i++)
                u[i, 0] = new DoubleDouble(Vectors.Read(vectors, i, v)) - u[i, 0];
        }

        AddErrorOfBasis(ref _verdict, error + (size * (Dependencies?.LeftOut ?? 0)), u.Norm(0), inputNorm: size);
    }
}
