using Plumb.Blocks;
using Plumb.Data;
using Plumb.Kernels;
using Plumb.Problem;

namespace Plumb.Method;

/// <summary>
/// S = A·G, in one pass. The rows of S have about the norms of A's, so equilibrating them by powers of two
/// equilibrates A, exactly, and units then decide neither the rank nor the accuracy.
/// </summary>
internal static class Step1Sketch
{
    /// <summary>With row norms from 1/this to this, h and its second limb neither overflow nor underflow.</summary>
    private const double LargestRow = 1e250;

    /// <summary>Far enough inside that for the row itself to be in range, if its sample is a fair one.</summary>
    private const double LargestSampledRow = 1e200;

    /// <summary>Neighbouring rows of S share cache lines, so one thread takes a run of them.</summary>
    private const int RowsAtOnce = 32;

    /// <summary>The columns of a dense G that go through the matrix together.</summary>
    private const int DenseGroupWidth = 32;

    public static Sketch<T> Run<T>(WideMatrix a, SketchMatrix g)
        where T : unmanaged
    {
        a.Monitor.Enter(Phase.Sketch);
        SketchRound round = RoundFor(a.Plan, g);
        LongArray<double> s = a.Run(round, a.Temporaries);

        int ridgeRows = a.ShortSide.HasRidge ? a.M : 0;
        MatrixView<double> adjoint = a.Temporaries.Matrix<double>((g.Size + ridgeRows) * a.Components, a.M);
        double[] norms = new double[a.M];
        int[] exponents = new int[a.M];
        Team.For((a.M + RowsAtOnce - 1) / RowsAtOnce, a.Threads, run =>
        {
            for (int i = run * RowsAtOnce; i < Math.Min(a.M, (run + 1) * RowsAtOnce); i++)
            {
                CopyRow(a, round, s, i, adjoint);
                norms[i] = Norms.Two(adjoint.Column(i));
                exponents[i] = Equilibrate(adjoint, i, norms[i], a.ShortSide.IsLeftOut(i));
            }
        });

        a.Temporaries.Free(s);
        if (g.IsSample)
            ClearRowsOutOfRange(adjoint, norms);
        else
            CheckRange(a, norms);
        return new(g, adjoint.AsNumbers<T>(), exponents);
    }

    public static SketchRound RoundFor(JobPlan plan, SketchMatrix g)
    {
        bool isGrouped = g.IsDense && plan.Matrix.Kind != MatrixKind.Operator;
        return new(g, new(plan.M * (int)plan.Matrix.Field, g.Size, isGrouped ? DenseGroupWidth : 1));
    }

    /// <summary>Makes row i of S column i of S*, scaled so that its expected norm is that of A's row.</summary>
    private static void CopyRow(WideMatrix a, SketchRound round, LongArray<double> s, int i, MatrixView<double> adjoint)
    {
        int components = a.Components;
        for (int component = 0; component < components; component++)
        {
            double conjugation = component == 0 ? 1 : -1;
            double multiplier = conjugation / Math.Sqrt(round.G.Variance);
            LongArray<double> row = s.Slice(round.Layout.Offset((i * components) + component, 0));
            LongArray<double> column = adjoint.Values.Slice((i * adjoint.Stride) + component);
            CopyRealRow(row, round.Layout, column, components, multiplier);
        }

        if (a.ShortSide.HasRidge)
            adjoint[(round.G.Size + i) * components, i] = Math.Sqrt(a.ShortSide.Ridge[i].High);
    }

    private static void CopyRealRow(
        LongArray<double> row, GroupLayout layout, LongArray<double> target, int step, double multiplier)
    {
        if (layout.Width == 1)
        {
            StridedCopy.Run(row, layout.GroupLength, target, step, layout.Vectors, multiplier);
            return;
        }

        for (int first = 0; first < layout.Vectors; first += layout.Width)
        {
            int count = Math.Min(layout.Width, layout.Vectors - first);
            LongArray<double> group = row.Slice(layout.Offset(0, first));
            StridedCopy.Run(group, 1, target.Slice((long)first * step), step, count, multiplier);
        }
    }

    /// <summary>Brings a column's norm to between 1/√2 and √2, or to zero if it is left out.</summary>
    private static int Equilibrate(MatrixView<double> adjoint, int i, double norm, bool isLeftOut)
    {
        bool hasSize = norm > 0 && double.IsFinite(norm) && !isLeftOut;
        int exponent = hasSize ? -Math.ILogB(norm * Math.Sqrt(2)) : 0;
        LongArray<double> column = adjoint.Values.Slice(i * adjoint.Stride);
        StridedCopy.Run(column, 1, column, 1, adjoint.Rows, isLeftOut ? 0 : Math.ScaleB(1, exponent));
        return exponent;
    }

    /// <summary>The sample then lacks rank, and leaves the verdict on such rows to the whole sketch.</summary>
    private static void ClearRowsOutOfRange(MatrixView<double> adjoint, double[] norms)
    {
        for (int i = 0; i < norms.Length; i++)
        {
            if (norms[i] is not (>= 1 / LargestSampledRow and <= LargestSampledRow))
                adjoint.Column(i).Clear();
        }
    }

    /// <summary>A value that is not finite shows here first, and only then is A searched for it.</summary>
    private static void CheckRange(WideMatrix a, double[] norms)
    {
        int bad = Array.FindIndex(norms, norm => norm is not (0 or (>= 1 / LargestRow and <= LargestRow)));
        if (bad < 0)
            return;
        a.Inspect(matrix: true, vectors: false);

        string row = $"{a.Plan.RowNoun} {bad + 1}";
        if (double.IsNaN(norms[bad]) && a.Plan.Matrix.Kind == MatrixKind.Operator)
            throw new InvalidInputException(Role.Matrix, $"{row}: the operator gave a value that is not finite");
        string size = norms[bad] < 1 ? "small" : "large";
        throw new InvalidInputException(
            Role.Matrix, $"{row} is too {size}: its norm must be 0 or from 1e-250 to 1e250; change its units");
    }
}
