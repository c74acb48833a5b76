using System.Numerics;
using Plumb.Blocks;
using Plumb.Kernels;
using Plumb.Problem;

namespace Plumb.Method;

/// <summary>
/// The diagonal of the coefficients' covariance, per unit of variance. With C = (A·A* + λ)⁺, entry j is ‖A*·C·eⱼ‖²,
/// which without a ridge is Cⱼⱼ. It comes from C = K·K* for K = P⁻*·V, and is refined where that is not enough.
/// </summary>
internal sealed class Covariance
{
    /// <summary>A term with less than 1/this of its norm apart from the others is named as nearly collinear.</summary>
    private const double CollinearReach = 1e7;

    /// <summary>Bounds the memory of refinement.</summary>
    private const int TermsAtOnce = 64;

    private readonly WideMatrix _a;
    private readonly Factor _factor;
    private readonly Dependencies? _dependencies;

    /// <summary>For each term in equilibrated units: Cⱼⱼ, and ‖A*·C·eⱼ‖.</summary>
    private readonly double[] _diagonal;
    private readonly double[] _deviations;
    private readonly int[] _collinear;

    /// <summary>The largest relative error of those norms, and what dropping rows may have cost them.</summary>
    private Verdict _verdict;

    public Covariance(WideMatrix a, Factor factor)
    {
        _a = a;
        _factor = factor;
        _dependencies = Dependencies.Of(a, factor);
        _diagonal = new double[a.M];

        using Temporaries temporaries = new();
        ShortVectors k = new(a.RealRows, factor.Rank, temporaries);
        MatrixView<double> z = factor.Orthonormaliser(a.Threads, temporaries);
        Step6PermuteBack.Run(factor.P, z, into: k.High);
        temporaries.Free(z);
        _deviations = RowNorms(k.High);
        _collinear = [.. Enumerable.Range(0, a.M).Where(term => _deviations[term] > CollinearReach)];

        // The triangle of a factor in multiprecision is only its rounding.
        if (factor.Big is null)
            Estimate(k, temporaries);
        if (factor.Big is not null || PlainPrecision.WouldShow(a, _verdict.Error))
            Refine();
        if (_verdict.Error > a.Plan.Demand.Notable)
            Escalation.AskForMoreDigits(a, factor);
        if (_dependencies is not null)
            _verdict.AddCost(_dependencies.LeftOut + _dependencies.Dropped.ImageCost(coefficients: 0, residual: 2));
    }

    /// <summary>C·eⱼ is one plain solve, and its image one more product.</summary>
    private double PlainError => 2 * PlainPrecision.Error(_a, _factor);

    public FitStatistics Describe(ResidualCheck residual)
    {
        // The trace of the hat matrix is that of C·A·A* = I − C·λ.
        int[] exponents = _factor.P.Exponents;
        double ridgeShare = Enumerable.Range(0, _a.M)
            .Sum(i => Math.ScaleB(_a.ShortSide.Ridge[i].High, 2 * exponents[i]) * _diagonal[i]);
        int half = _a.LongScaling.Exponent / 2;
        double[] variances = [.. _deviations.Select((size, i) => Math.Pow(Math.ScaleB(size, exponents[i] + half), 2))];

        // The sums of squares, their roots and the product each round.
        double error = _verdict.ReportedError + residual.ErrorOfNorm() + (4 * Scalar.Epsilon);
        return new(residual.SumOfSquares(), variances, _factor.Rank - ridgeShare, _dependencies?.Involved ?? [])
        {
            CollinearTerms = _collinear,
            StandardErrorAccuracy = _dependencies?.GivenUp > 0 ? 1 : Math.Min(1, error),
        };
    }

    private static MatrixView<double> Square<T>(MatrixView<T> k, int threads, Temporaries into)
        where T : unmanaged, INumberBase<T>
    {
        MatrixView<T> c = into.Matrix<T>(k.Rows, k.Rows);
        Gemm.Multiply(1, k, Op.None, k, Op.Adjoint, 0, c, threads);
        return c.AsReals();
    }

    /// <summary>A*·h may cancel to zero by chance, but not if h has one entry at most.</summary>
    private static bool IsSurelyZero(double image, ReadOnlySpan<double> h) => image == 0 && h.Count(0) >= h.Length - 1;

    private double[] RowNorms(MatrixView<double> k)
    {
        double[] squares = new double[_a.M];
        for (int j = 0; j < k.Columns; j++)
        {
            ReadOnlySpan<double> column = k.Column(j);
            for (int i = 0; i < column.Length; i++)
                squares[i / _a.Components] += column[i] * column[i];
        }

        return [.. squares.Select(Math.Sqrt)];
    }

    /// <summary>In plain precision, from the rows of K.</summary>
    private void Estimate(ShortVectors k, Temporaries temporaries)
    {
        if (_factor.P.DependentRows > 0)
        {
            Shorten(k, _dependencies!);
            RowNorms(k.High).CopyTo(_deviations, 0);

            // A term in small units may have all its variance through one small entry of a dependency.
            _verdict.AddCost(_dependencies!.RelativeNoise);
        }

        for (int i = 0; i < _a.M; i++)
            _diagonal[i] = _deviations[i] * _deviations[i];
        _verdict.AddRelative(PlainError, PlainError);
        if (!_a.ShortSide.HasRidge)
            return;
        MatrixView<double> c = _a.Components == 1
            ? Square(k.High, _a.Threads, temporaries)
            : Square(k.High.AsNumbers<Complex>(), _a.Threads, temporaries);
        Sandwich(c, temporaries);
    }

    private void Shorten(ShortVectors k, Dependencies dependencies)
    {
        Team.For(k.Count, _a.Threads, j =>
        {
            for (int i = 0; i < k.Rows; i++)
                k[i, j] *= dependencies.Units[i];
            dependencies.Shorten(k, j);
            for (int i = 0; i < k.Rows; i++)
                k[i, j] /= dependencies.Units[i];
        });
    }

    /// <summary>
    /// ‖A*·C·eⱼ‖ is a share of √Cⱼⱼ, and the ridge has the rest. The smaller it is, the fewer its digits.
    /// </summary>
    private void Sandwich(MatrixView<double> c, Temporaries buffers)
    {
        Products products = new(_a, _factor.P.Exponents, c.Columns) { Broadcasts = true, Buffers = buffers };
        products.RunImage(ProductTerms.Norms, c);
        for (int j = 0; j < c.Columns; j++)
        {
            double deviation = products.Totals.ResidualNorm(j);
            double error = IsSurelyZero(deviation, c.Column(j)) ? 0 : PlainError * _deviations[j] / deviation;
            _verdict.AddRelative(error, error);
            _deviations[j] = deviation;
        }
    }

    /// <summary>A*·C·eⱼ is the solution of least norm with eⱼ as its offset, and is found like any other.</summary>
    private void Refine()
    {
        _verdict = default;
        for (int first = 0; first < _a.M; first += TermsAtOnce)
        {
            int count = Math.Min(TermsAtOnce, _a.M - first);
            ShortVectors offsets = new(_a.RealRows, count);
            double[] errors = new double[count];
            for (int v = 0; v < count; v++)
            {
                offsets[(first + v) * _a.Components, v] = new(1);
                errors[v] = _dependencies?.MoveToRange(offsets, v) ?? 0;
            }

            IEquationSolver method = Solver.MethodFor(_a, _factor, count, ProductTerms.None);
            method.Run(offsets);
            for (int v = 0; v < count; v++)
                TakeRefined(method, v, first + v, errors[v]);
        }
    }

    private void TakeRefined(IEquationSolver method, int v, int term, double offsetError)
    {
        _diagonal[term] = Math.Abs(method.H.High[term * _a.Components, v]);
        _deviations[term] = method.ResidualNorm(v);
        if (IsSurelyZero(_deviations[term], method.H.High.Column(v)))
            return;

        bool isExact = _dependencies?.IsExact ?? true;
        double error = (method.Accuracies[v].Error + (isExact ? offsetError : 0)) / _deviations[term];
        _verdict.AddRelative(error, error);
        _verdict.AddCost(isExact ? 0 : offsetError / _deviations[term]);
    }
}
