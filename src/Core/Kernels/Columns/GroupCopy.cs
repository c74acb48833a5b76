using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Plumb.Kernels;

/// <summary>
/// Moves long vectors, in any layout, into a group or out of it, and multiplies each on the way. With a split of 2,
/// each counts as two real ones.
/// </summary>
internal readonly unsafe ref struct GroupCopy(
    DenseView vectors, int split, int firstVector, VectorGroup group, LongArray<double> multipliers)
{
    private const int Quad = 4;

    /// <summary>The real vectors that the group has.</summary>
    private int Count => (int)Math.Min(group.Width, (vectors.Rows * split) - firstVector);

    private int Length => (int)vectors.Columns;

    private bool IsWholeQuads => Count % Quad == 0 && split == (int)vectors.Field;

    private bool LieSideBySide => IsWholeQuads && vectors.RowStride == 1;

    private bool LieInTurn =>
        IsWholeQuads && split == 1 && vectors.ColumnStride == 1 && Transposition.CanDo(Count, Length);

    private double* Outside => vectors.Values.Pointer + vectors.Offset(firstVector / split, 0);

    private double* Inside => group.Pointer(Length);

    /// <summary>What the group has beyond these vectors is left as it was.</summary>
    public void Load()
    {
        if (LieSideBySide)
        {
            Scale(Outside, vectors.Offset(0, 1), Inside, group.Width);
        }
        else if (LieInTurn)
        {
            Transposition.Run(Outside, vectors.RowStride, Inside, group.Width, lines: Count, Length);
            Scale(Inside, group.Width, Inside, group.Width);
        }
        else
        {
            CopyEach(stores: false);
        }

        GC.KeepAlive(vectors.Values.Owner);
    }

    /// <summary>The group is used up.</summary>
    public void Store()
    {
        if (LieSideBySide)
        {
            Scale(Inside, group.Width, Outside, vectors.Offset(0, 1));
        }
        else if (LieInTurn)
        {
            Scale(Inside, group.Width, Inside, group.Width);
            Transposition.Run(Inside, group.Width, Outside, vectors.RowStride, lines: Length, Count);
        }
        else
        {
            CopyEach(stores: true);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scale(double* from, long fromStep, double* to, long toStep)
    {
        int count = Count;
        double* each = multipliers.Slice(firstVector, count).Pointer;
        for (int j = Length; j > 0; j--, from += fromStep, to += toStep)
        {
            // Adding zero turns the −0 of a negative multiplier into 0.
            for (int v = 0; v < count; v += Quad)
                ((Vector256.Load(from + v) * Vector256.Load(each + v)) + Vector256<double>.Zero).Store(to + v);
        }
    }

    private void CopyEach(bool stores)
    {
        long step = vectors.Offset(0, 1);
        for (int v = firstVector; v < firstVector + Count; v++)
        {
            // A real vector that counts as complex has no second component.
            int component = v % split;
            if (component >= (int)vectors.Field)
                continue;
            LongArray<double> outside = vectors.Values.Slice(vectors.Offset(v / split, 0) + component);
            LongArray<double> inside = group.Values.Slice(v - firstVector);
            if (stores)
                StridedCopy.Run(inside, group.Width, outside, step, Length, multipliers[v]);
            else
                StridedCopy.Run(outside, step, inside, group.Width, Length, multipliers[v]);
        }
    }
}
