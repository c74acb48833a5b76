using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Plumb.Kernels;

/// <summary>
/// The n×l matrix G, never stored: row j is a function of the key and of j. Size is l.
/// Without a kind it is the identity. With a stride above 1 it is a sample: of each window of that many runs of rows,
/// one run is drawn, and the other rows are zero.
/// </summary>
internal readonly record struct SketchMatrix(SketchKind? Kind, int Size, PositionalRandom Random, int Stride = 1)
{
    /// <summary>
    /// Entry (j, k) of a dense G is the random number at j·MaxSize + k, so it does not depend on l.
    /// A sparse G needs the same bound: an eighth of the columns, with two signs each, must fit in one draw.
    /// </summary>
    public const int MaxSize = 1 << 18;

    /// <summary>Enough for a sparse G to precondition about as well as a dense one.</summary>
    public const int MaxEntriesPerRow = 8;

    /// <summary>The rows in a run of a sample: their columns of A fill a cache line in each of its rows.</summary>
    public const int RunLength = 8;

    /// <summary>A sparse entry is drawn from this many bits, so two random words make a row.</summary>
    private const int BitsPerDraw = 16;

    public bool IsSample => Stride > 1;

    public long WindowLength => (long)Stride * RunLength;

    public bool IsDense => Kind is SketchKind.Gaussian or SketchKind.Uniform;

    /// <summary>For a matrix that is not dense.</summary>
    public int EntriesPerRow => Kind is null ? 1 : Math.Min(MaxEntriesPerRow, Size);

    /// <summary>The expected squared norm of a row.</summary>
    public double Variance => Kind switch
    {
        SketchKind.Gaussian => Size,
        SketchKind.Uniform => Size / 3.0,
        _ => (double)EntriesPerRow / Stride,
    };

    /// <summary>The first row of a window's run. It is drawn at a negative position, which no entry has.</summary>
    public long RunIn(long window) =>
        (window * WindowLength) + (RunLength * (long)(Random.Bits(~window) % (ulong)Stride));

    /// <summary>
    /// The entries of a run of rows that are not dense, each as 2·column + (1 if it is −1, 0 if it is +1).
    /// A row has one entry in each of eight equal ranges of columns, so no two of them collide.
    /// The span holds whole rows.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SparseRows(long first, Span<int> entries)
    {
        int count = EntriesPerRow;
        Span<int> edges = stackalloc int[MaxEntriesPerRow + 1];
        for (int e = 0; e <= count; e++)
            edges[e] = e * Size / count;
        if (count == MaxEntriesPerRow)
        {
            FullRows(first, edges, entries);
            return;
        }

        for (int at = 0; at < entries.Length; first++)
        {
            if (Kind is null)
            {
                entries[at++] = 2 * (int)first;
                continue;
            }

            ulong bits = 0;
            for (int e = 0; e < count; e++, bits >>= BitsPerDraw)
            {
                if ((e & 3) == 0)
                    bits = Random.Bits((2 * first) + (e >> 2));

                // The draw, read as a fraction, picks one of the range's columns and its sign together.
                entries[at++] = (2 * edges[e])
                    + (int)(((uint)(ushort)bits * (uint)(2 * (edges[e + 1] - edges[e]))) >> BitsPerDraw);
            }
        }
    }

    /// <summary>
    /// Writes into a group the entries of G that start at the given row and column. Columns past the last hold noise.
    /// </summary>
    public void Fill(VectorGroup target, long firstRow, int rows, int firstColumn)
    {
        if (IsDense)
            FillDense(target, firstRow, rows, firstColumn);
        else
            FillSparse(target, firstRow, rows, firstColumn);
    }

    private static long Position(long row, int column) => (row * MaxSize) + column;

    private static Span<double> Row(VectorGroup group, int row) =>
        group.Values.Span((long)row * group.Width, group.Width);

    /// <summary>The same draws, a whole row at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void FullRows(long first, ReadOnlySpan<int> edges, Span<int> entries)
    {
        Vector256<uint> starts = Vector256.Create(edges).AsUInt32() * 2;
        Vector256<uint> lengths = (Vector256.Create(edges[1..]).AsUInt32() * 2) - starts;
        PositionalRandom random = Random;
        foreach (ref Vector256<uint> row in MemoryMarshal.Cast<int, Vector256<uint>>(entries))
        {
            Vector128<ulong> bits = Vector128.Create(random.Bits(2 * first), random.Bits((2 * first) + 1));
            Vector256<uint> draws = Vector256.WidenLower(bits.AsUInt16().ToVector256Unsafe());
            row = starts + ((draws * lengths) >>> BitsPerDraw);
            first++;
        }
    }

    private void FillDense(VectorGroup target, long firstRow, int rows, int firstColumn)
    {
        bool gaussian = Kind == SketchKind.Gaussian;
        if (target.Width == 1)
        {
            Random.Fill(target.Values.Span(0, rows), Position(firstRow, firstColumn), step: MaxSize, gaussian);
            return;
        }

        for (int j = 0; j < rows; j++)
            Random.Fill(Row(target, j), Position(firstRow + j, firstColumn), step: 1, gaussian);
    }

    private void FillSparse(VectorGroup target, long firstRow, int rows, int firstColumn)
    {
        Span<int> entries = stackalloc int[MaxEntriesPerRow];
        entries = entries[..EntriesPerRow];
        for (int j = 0; j < rows; j++)
        {
            Span<double> row = Row(target, j);
            row.Clear();
            SparseRows(firstRow + j, entries);
            foreach (int entry in entries)
            {
                int column = (entry >> 1) - firstColumn;
                if ((uint)column < (uint)row.Length)
                    row[column] = 1 - (2 * (entry & 1));
            }
        }
    }
}
