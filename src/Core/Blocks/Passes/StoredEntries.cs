using System.Runtime.CompilerServices;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Blocks;

internal interface IEntryVisitor
{
    /// <summary>Part 0 is the real part and part 1 the imaginary one.</summary>
    void Visit(long row, long column, int part, double value);
}

/// <summary>Walks over stored numbers in the order of memory.</summary>
internal static class StoredEntries
{
    /// <summary>Visits the pass's columns with their indices in all of A, or returns false if the piece stores nothing.</summary>
    public static bool TryVisit<TVisitor>(in Pass pass, ref TVisitor visitor)
        where TVisitor : struct, IEntryVisitor
    {
        if (pass.Piece is DenseData dense)
            Visit(dense.View.SliceColumns(pass.Start, pass.Count), pass.Global(pass.Start), ref visitor);
        else if (pass.Piece is SparseData sparse)
            Visit(sparse, pass.Start, pass.End, pass.Global(0), ref visitor);
        return pass.Piece is DenseData or SparseData;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Visit<TVisitor>(DenseView view, long firstColumn, ref TVisitor visitor)
        where TVisitor : struct, IEntryVisitor
    {
        bool byColumn = view.RowStride == 1;
        DenseView lines = byColumn ? view : view.Transposed;
        int shift = (int)view.Field - 1;
        for (long j = 0; j < lines.Columns; j++)
        {
            LongArray<double> line = lines.Values.Slice(lines.Offset(0, j), lines.Rows << shift);
            for (long p = 0; p < line.Length; p++)
                visitor.Visit(byColumn ? p >> shift : j, firstColumn + (byColumn ? j : p >> shift), (int)p & shift, line[p]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Visit<TVisitor>(SparseData sparse, long start, long end, long firstColumn, ref TVisitor visitor)
        where TVisitor : struct, IEntryVisitor
    {
        int shift = (int)sparse.Field - 1;
        for (long j = start; j < end; j++)
        {
            for (long p = sparse.Starts[j] << shift; p < sparse.Starts[j + 1] << shift; p++)
                visitor.Visit(sparse.Indices[p >> shift], firstColumn + j, (int)p & shift, sparse.Values[p]);
        }
    }
}
