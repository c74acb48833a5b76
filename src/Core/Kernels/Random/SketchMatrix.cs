using System.Runtime.CompilerServices;

namespace Plumb.Kernels;

/// <summary>The n×l matrix G, never stored: row j is a function of the key and of j. Without a kind it is the identity.</summary>
internal readonly record struct SketchMatrix(SketchKind? Kind, int Size, PositionalRandom Random)
{
    public const int MaxSize = 1 << 18;
    public const int MaxEntriesPerRow = 8;

    public bool IsDense => Kind is SketchKind.Gaussian or SketchKind.Uniform;

    /// <summary>For a matrix that is not dense.</summary>
    public int EntriesPerRow => Kind is null ? 1 : Math.Min(MaxEntriesPerRow, Size);

    /// <summary>The expected squared norm of a row.</summary>
    public double Variance => Kind switch
    {
        SketchKind.Gaussian => Size,
        SketchKind.Uniform => Size / 3.0,
        _ => EntriesPerRow,
    };

    /// <summary>
    /// The entries of a run of rows that are not dense, each as 2·column + (1 if it is −1, 0 if it is +1).
    /// A row has one entry in each of eight equal ranges of columns, so no two of them collide.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SparseRows(long first, Span<int> entries)
    {
        int count = EntriesPerRow;
        Span<int> edges = stackalloc int[MaxEntriesPerRow + 1];
        for (int e = 0; e <= count; e++)
            edges[e] = e * Size / count;
        for (int at = 0; at < entries.Length; first++)
        {
            if (Kind is null)
            {
                entries[at++] = 2 * (int)first;
                continue;
            }

            ulong bits = 0;
            for (int e = 0; e < count; e++, bits >>= 16)
            {
                if ((e & 3) == 0)
                    bits = Random.Bits((2 * first) + (e >> 2));
                entries[at++] = (2 * edges[e]) + (int)(((uint)(ushort)bits * (uint)(2 * (edges[e + 1] - edges[e]))) >> 16);
            }
        }
    }

    /// <summary>Writes rows firstRow … of the columns firstColumn … into the panel. Columns past the last hold noise.</summary>
    public void Fill(VectorGroup target, long firstRow, int rows, int firstColumn)
    {
        bool gaussian = Kind == SketchKind.Gaussian;
        if (IsDense && target.Width == 1)
        {
            Random.Fill(target.Values.Span(0, rows), (firstRow * MaxSize) + firstColumn, MaxSize, gaussian);
            return;
        }

        Span<int> entries = stackalloc int[MaxEntriesPerRow];
        entries = entries[..EntriesPerRow];
        for (int j = 0; j < rows; j++)
        {
            Span<double> row = target.Values.Span((long)j * target.Width, target.Width);
            if (IsDense)
            {
                Random.Fill(row, ((firstRow + j) * MaxSize) + firstColumn, 1, gaussian);
                continue;
            }

            row.Clear();
            SparseRows(firstRow + j, entries);
            foreach (int entry in entries)
            {
                if ((uint)((entry >> 1) - firstColumn) < (uint)row.Length)
                    row[(entry >> 1) - firstColumn] = 1 - (2 * (entry & 1));
            }
        }
    }
}
