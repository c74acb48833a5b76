using System.IO.Compression;
using System.Runtime.InteropServices;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>
/// Writes what scipy.sparse.load_npz reads: CSR for a tall matrix, otherwise CSC. It makes one pass over the matrix for
/// each array.
/// </summary>
internal sealed class NpzWriter(ZipArchive archive, IMatrixSource matrix, CancellationToken cancellation)
{
    /// <summary>A window's values may be more than one span can hold.</summary>
    private const int ValuesAtOnce = 1 << 18;

    private static readonly NpyType ThreeLetters = new('S', 3, BigEndian: false);
    private static readonly NpyType Int32 = new('i', sizeof(int), BigEndian: false);
    private static readonly NpyType Int64 = new('i', sizeof(long), BigEndian: false);

    /// <summary>The earliest date in a zip file. A fixed one gives the same matrix the same bytes.</summary>
    private static readonly DateTimeOffset FixedDate = new(1980, 1, 1, 0, 0, 0, TimeSpan.Zero);

    private MatrixShape Shape => matrix.Shape;

    public static void Write(Stream stream, IMatrixSource matrix, CancellationToken cancellation)
    {
        using ZipArchive archive = new(stream, ZipArchiveMode.Create, leaveOpen: true);
        NpzWriter writer = new(archive, matrix, cancellation);
        writer.WriteFormatAndShape();
        long entries = writer.WriteStarts();
        writer.WriteIndices(entries);
        writer.WriteValues(entries);
    }

    private static void WriteRun<T>(Stream stream, LongArray<T> values, long from, long to)
        where T : unmanaged
    {
        for (; from < to; from += ValuesAtOnce)
            stream.Write(MemoryMarshal.AsBytes(values.Span(from, (int)Math.Min(ValuesAtOnce, to - from))));
    }

    private IEnumerable<SparseData> Windows() =>
        SparseScan.Windows(matrix, Shape.LongAxis, cancellation).Select(window => window.Lines);

    private void WriteFormatAndShape()
    {
        using (Stream format = BeginArray("format", ThreeLetters, []))
            format.Write(Shape.LongAxis == Axis.Rows ? "csr"u8 : "csc"u8);
        using Stream sides = BeginArray("shape", Int64, [2]);
        sides.Write(MemoryMarshal.AsBytes<long>([Shape.Rows, Shape.Columns]));
    }

    /// <summary>Returns the count of entries.</summary>
    private long WriteStarts()
    {
        using Stream stream = BeginArray("indptr", Int64, [Shape.Along(Shape.LongAxis) + 1]);
        stream.Write(MemoryMarshal.AsBytes<long>([0]));
        long entries = 0;
        foreach (SparseData window in Windows())
        {
            long[] ends = new long[window.Lines];
            for (int j = 0; j < ends.Length; j++)
            {
                entries += window.Starts[j + 1] - window.Starts[j];
                ends[j] = entries;
            }

            stream.Write(MemoryMarshal.AsBytes<long>(ends));
        }

        return entries;
    }

    private void WriteIndices(long entries)
    {
        using Stream stream = BeginArray("indices", Int32, [entries]);
        foreach (SparseData window in Windows())
            WriteRun(stream, window.Indices, window.Starts[0], window.Starts[window.Lines]);
    }

    private void WriteValues(long entries)
    {
        int components = (int)Shape.Field;
        using Stream stream = BeginArray("data", NpyType.Native(Shape.Field), [entries]);
        foreach (SparseData window in Windows())
            WriteRun(stream, window.Values, window.Starts[0] * components, window.Starts[window.Lines] * components);
    }

    private Stream BeginArray(string name, NpyType type, long[] dimensions)
    {
        // Doubles hardly compress.
        ZipArchiveEntry entry = archive.CreateEntry(name + ".npy", CompressionLevel.NoCompression);
        entry.LastWriteTime = FixedDate;
        Stream stream = entry.Open();
        stream.Write(new NpyHeader(type, FortranOrder: false, dimensions).ToBytes());
        return stream;
    }
}
