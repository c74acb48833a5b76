using System.Runtime.CompilerServices;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Blocks;

internal interface IEntryVisitor
{
    /// <summary>Component 0 is the real part, and component 1 the imaginary one.</summary>
    void Visit(long row, long column, int component, double value);
}

/// <summary>Walks over stored numbers in the order of memory.</summary>
internal static class StoredEntries
{
    /// <summary>Visits the pass's columns, with their indices in all of A. False for an operator.</summary>
    public static bool TryVisit<TVisitor>(in Pass pass, ref TVisitor visitor)
        where TVisitor : struct, IEntryVisitor
    {
        switch (pass.Matrix)
        {
            case DenseData dense:
                Visit(dense.View.SliceColumns(pass.Start, pass.Count), pass.Global(pass.Start), ref visitor);
                return true;
            case SparseData sparse:
                Visit(sparse, pass, ref visitor);
                return true;
            default:
                return false;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Visit<TVisitor>(DenseView view, long firstColumn, ref TVisitor visitor)
        where TVisitor : struct, IEntryVisitor
    {
        bool byColumn = view.RowStride == 1;
        DenseView lines = byColumn ? view : view.Transposed;
        int isComplex = (int)view.Field - 1;
        for (long line = 0; line < lines.Columns; line++)
        {
            LongArray<double> values = lines.Values.Slice(lines.Offset(0, line), lines.Rows << isComplex);
            for (long p = 0; p < values.Length; p++)
            {
                long entry = p >> isComplex;
                (long row, long column) = byColumn ? (entry, line) : (line, entry);
                visitor.Visit(row, firstColumn + column, (int)p & isComplex, values[p]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Visit<TVisitor>(SparseData sparse, in Pass pass, ref TVisitor visitor)
        where TVisitor : struct, IEntryVisitor
    {
        int isComplex = (int)sparse.Field - 1;
        for (long j = pass.Start; j < pass.End; j++)
        {
            long column = pass.Global(j);
            long end = sparse.Starts[j + 1] << isComplex;
            for (long p = sparse.Starts[j] << isComplex; p < end; p++)
                visitor.Visit(sparse.Indices[p >> isComplex], column, (int)p & isComplex, sparse.Values[p]);
        }
    }
}
