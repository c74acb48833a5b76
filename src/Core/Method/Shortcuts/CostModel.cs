using Plumb.Data;
using Plumb.Kernels;
using Plumb.Problem;

namespace Plumb.Method;

/// <summary>What the routes cost where they differ, in seconds on one core. Only the ratios matter.</summary>
internal sealed class CostModel(JobPlan plan)
{
    /// <summary>The κ that is assumed where it is not known yet.</summary>
    public const double UsualCondition = 1e3;

    /// <summary>One operation in GEMM.</summary>
    private const double DenseFlop = 1.2e-11;

    /// <summary>One entry in a pass that waits for memory.</summary>
    private const double DenseEntry = 5e-10;

    /// <summary>One entry with one vector and an index to follow.</summary>
    private const double SparseEntry = 1.5e-9;

    /// <summary>One sparse entry with one vector among many side by side.</summary>
    private const double SparseEntryInGroup = 1.4e-10;

    /// <summary>An accurate pass's arithmetic, in plain ones.</summary>
    private const double AccurateWork = 3;

    /// <summary>The whole sparse sketch, in passes.</summary>
    private const double SketchPasses = 2.5;

    /// <summary>A step of refinement gains about so many times more than the error model says.</summary>
    private const double Luck = 30;

    /// <summary>What the iterations must gain beyond the digits asked for: a margin for the restarts.</summary>
    private const double RestartMargin = 1e-6;

    /// <summary>From n = this many times m on, the passes outweigh the QR of a larger sketch.</summary>
    private const int LongRatio = 64;

    /// <summary>l/m of that larger sketch, with which cond(P⁻¹A) is about 2.</summary>
    private const int LargeSketchRatio = 8;

    private readonly double _m = plan.M;
    private readonly double _entries = plan.Matrix.Entries;
    private readonly double _vectors = plan.Result is { } result ? result.Count * (double)result.Field : 0;
    private readonly double _components = (int)plan.Matrix.Field;

    /// <summary>A larger sketch saves iterations, which on a long dense matrix is worth its larger QR.</summary>
    public int IterativeSketchSize
    {
        get
        {
            bool isFree = plan.Spec.Options is { Sketch: SketchKind.Sparse, SketchSize: null };
            if (isFree && plan.Matrix.Kind == MatrixKind.Dense && plan.N >= LongRatio * _m)
                return Math.Min(LargeSketchRatio * plan.M, SketchMatrix.MaxSize);
            return SketchSize.Usual(plan);
        }
    }

    private bool IsDense => plan.Matrix.Kind == MatrixKind.Dense;

    /// <summary>Step 3 as the paper has it.</summary>
    private double Gram => plan.Matrix.Kind switch
    {
        MatrixKind.Dense => DenseSquares(2),
        MatrixKind.Sparse or MatrixKind.Generated => _entries * _m * SparseEntryInGroup,
        _ => _m * _entries * SparseEntry,
    };

    /// <summary>A·A* in its place, which needs stored entries.</summary>
    private double Square => plan.Matrix.Kind switch
    {
        MatrixKind.Dense => DenseSquares(1),
        MatrixKind.Sparse => _entries * _entries / plan.N * SparseEntry,
        _ => double.PositiveInfinity,
    };

    /// <summary>Step 4, with the rest of the work on m×m matrices that the iterative route spares.</summary>
    private double Inverting => 2 * _m * _m * _m * DenseFlop;

    /// <summary>Conjugate gradients in place of steps 3 and 4, and the larger QR.</summary>
    private double Iterating
    {
        get
        {
            // Each iteration divides the error by about √(l/m).
            int l = IterativeSketchSize;
            double gain = 1 / (plan.Demand.OfRefinement * RestartMargin);
            double iterations = Math.Log(gain) / Math.Log(Math.Sqrt((l + 1) / _m));
            double triangularSolves = _m * _m * Math.Max(DenseEntry, 2 * _vectors * DenseFlop);
            double largerQr = 2 * (l - SketchSize.Usual(plan)) * _m * _m * DenseFlop;
            return (iterations * (Pass(work: 1) + triangularSolves)) + largerQr;
        }
    }

    /// <summary>Among the routes that form Y, of which the paper's is always open.</summary>
    public Route Fastest(double kappa, Func<Route, bool> isOpen)
    {
        Route[] routes = [Route.FourSteps, Route.Rough, Route.Squaring, Route.AccurateSquaring];
        return routes.Where(isOpen).MinBy(route => Of(route, kappa));
    }

    /// <param name="isSampled">Whether the other routes would spare the sketch's pass.</param>
    public bool PrefersIterating(bool isSampled)
    {
        double sketch = isSampled ? SketchPasses * _entries * DenseEntry : 0;
        double direct = Inverting + Of(Fastest(UsualCondition, _ => true), UsualCondition);
        return sketch + Of(Route.Iterative, UsualCondition) < direct;
    }

    private double Of(Route route, double kappa) => route switch
    {
        Route.FourSteps => Gram + Refining(kappa, kappa),
        Route.Rough => ByRoughGram(kappa),
        Route.Squaring => Square + Refining(kappa * kappa, kappa),
        Route.AccurateSquaring => ByAccurateSquare(kappa),
        _ => Iterating + Refining(kappa, kappa),
    };

    /// <summary>Of the two triangles of products, the second takes a little over half the time.</summary>
    private double ByRoughGram(double kappa)
    {
        const double Triangles = 1.55;
        if (!IsDense || _components > 1 || _m <= NarrowGram.MostRows)
            return double.PositiveInfinity;
        return DenseSquares(Triangles) + Refining(Math.Max(kappa, SinglePairs.Epsilon / Scalar.Epsilon), kappa);
    }

    /// <summary>A·b and a long result each take an accurate product, where the other routes have a plain one.</summary>
    private double ByAccurateSquare(double kappa)
    {
        if (!AccurateSquaring.Suits(plan))
            return double.PositiveInfinity;
        int products = (plan.LongVectors is null ? 0 : 1) + (plan.LongOutput is null ? 0 : 1);
        double dearer = products * (Pass(AccurateWork) - Pass(work: 1)) / 2;

        // Groups of eight cover the triangle in steps.
        double square = DenseSquares(AccurateWork * (1 + (GroupProducts.Width / _m)));
        double noise = BiasedSum.Rounding * kappa * Math.Sqrt(_m);
        return square + dearer + (noise > Target(kappa) ? Pass(AccurateWork) : 0);
    }

    /// <summary>An error in the image is κ times as large in the coefficients.</summary>
    private double Target(double kappa) => plan.Demand.OfRefinement / (plan.IsWide ? 1 : kappa);

    /// <summary>The accurate passes, where each solve magnifies its rounding so many times.</summary>
    private double Refining(double magnification, double kappa)
    {
        const double Few = 8;
        double rounding = (Few * Scalar.Epsilon) + (plan.Demand.IsRelaxed ? LongSums.Rounding(plan) : 0);
        double rate = Math.Min(1, rounding * (magnification + Few));
        double steps = Math.Ceiling(Math.Log(Target(kappa) / rate) / Math.Log(rate / Luck));
        return Math.Max(0, steps) * Pass(AccurateWork);
    }

    /// <summary>So many triangles of products for each dense column.</summary>
    private double DenseSquares(double count) =>
        _entries * _components * Math.Max(DenseEntry, count * _components * _m * DenseFlop);

    /// <summary>Both products for all vectors, with so many times the plain arithmetic.</summary>
    private double Pass(double work)
    {
        if (IsDense)
            return _entries * _components * Math.Max(DenseEntry, 4 * work * _vectors * DenseFlop);
        if (plan.Matrix.Kind == MatrixKind.Operator)
            return _entries * _vectors * SparseEntry;
        return _entries * work * Math.Max(SparseEntry, 2 * _vectors * SparseEntryInGroup);
    }
}
