using Plumb.Data;
using Plumb.Kernels;
using Plumb.Problem;

namespace Plumb.Method;

/// <summary>What the routes cost where they differ, in seconds on one core. Only the ratios matter.</summary>
internal sealed class CostModel(JobPlan plan)
{
    /// <summary>One operation in GEMM.</summary>
    private const double DenseFlop = 1e-11;

    /// <summary>One entry in a pass with one vector, which waits for memory.</summary>
    private const double DenseEntry = 4e-10;

    /// <summary>The same with an index to follow.</summary>
    private const double SparseEntry = 1.5e-9;

    /// <summary>One sparse entry with one vector among many side by side.</summary>
    private const double SparseEntryInGroup = 1.4e-10;

    /// <summary>The further steps of refinement after squaring. Each costs two plain passes.</summary>
    private const int StepsAfterSquaring = 5;

    /// <summary>What the iterations must gain in all: the result's 16 digits, and a margin for the restarts.</summary>
    private const int Digits = 22;

    /// <summary>From n = this many times m on, the passes outweigh the QR of a larger sketch.</summary>
    private const int LongRatio = 64;

    /// <summary>l/m of that larger sketch, with which cond(P⁻¹A) is about 2.</summary>
    private const int LargeSketchRatio = 8;

    private readonly double _m = plan.M;
    private readonly double _entries = plan.Matrix.Entries;
    private readonly int _vectors = plan.Find(Role.Vectors)?.Count ?? 0;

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

    /// <summary>Step 3 as the paper has it.</summary>
    public double Gram => plan.Matrix.Kind switch
    {
        MatrixKind.Dense => 2 * _entries * _m * DenseFlop,
        MatrixKind.Sparse or MatrixKind.Generated => _entries * _m * SparseEntryInGroup,
        _ => _m * Pass,
    };

    /// <summary>Step 4, with the rest of the work on m×m matrices that the iterative route spares.</summary>
    public double Inverting => 2 * _m * _m * _m * DenseFlop;

    /// <summary>A·A* in place of step 3, and the refinement that makes up for it. It needs stored entries.</summary>
    public double Squaring
    {
        get
        {
            double square = plan.Matrix.Kind switch
            {
                MatrixKind.Dense => _entries * _m * DenseFlop,
                MatrixKind.Sparse => _entries * _entries / plan.N * SparseEntry,
                _ => double.PositiveInfinity,
            };
            return square + (StepsAfterSquaring * 2 * _vectors * Pass);
        }
    }

    /// <summary>Conjugate gradients in place of steps 3 and 4, and the larger QR.</summary>
    public double Iterating
    {
        get
        {
            // Each iteration divides the error by about √(l/m).
            int l = IterativeSketchSize;
            double iterations = Digits * Math.Log(10) / Math.Log(Math.Sqrt((l + 1) / _m));
            double triangularSolves = _m * _m * DenseEntry;
            double largerQr = 2 * (l - SketchSize.Usual(plan)) * _m * _m * DenseFlop;
            return (iterations * _vectors * (Pass + triangularSolves)) + largerQr;
        }
    }

    private double Pass => _entries * (plan.Matrix.Kind == MatrixKind.Dense ? DenseEntry : SparseEntry);
}
