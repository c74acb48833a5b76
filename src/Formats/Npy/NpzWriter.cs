using System.IO.Compression;
using System.Runtime.InteropServices;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>Writes what scipy.sparse.load_npz reads: CSR for a tall matrix, otherwise CSC. It makes one pass over the matrix for each array.</summary>
internal sealed class NpzWriter(ZipArchive archive, IMatrixSource matrix, CancellationToken cancellation)
{
    private static readonly NpyType Int32 = new('i', sizeof(int), false);
    private static readonly NpyType Int64 = new('i', sizeof(long), false);

    public static void Write(Stream stream, IMatrixSource matrix, CancellationToken cancellation)
    {
        using ZipArchive archive = new(stream, ZipArchiveMode.Create, leaveOpen: true);
        new NpzWriter(archive, matrix, cancellation).Write();
    }

    private static void WriteRun<T>(Stream stream, LongArray<T> values, long from, long to)
        where T : unmanaged
    {
        const int Batch = 1 << 18;
        for (; from < to; from += Batch)
            stream.Write(MemoryMarshal.AsBytes(values.Span(from, (int)Math.Min(Batch, to - from))));
    }

    private void Write()
    {
        MatrixShape shape = matrix.Shape;
        using (Stream format = Begin("format", new NpyType('S', 3, false), []))
            format.Write(shape.LongAxis == Axis.Rows ? "csr"u8 : "csc"u8);
        using (Stream sides = Begin("shape", Int64, [2]))
            sides.Write(MemoryMarshal.AsBytes<long>([shape.Rows, shape.Columns]));
        long entries = WriteStarts(), parts = (int)shape.Field;
        using (Stream indices = Begin("indices", Int32, [entries]))
        {
            foreach ((_, SparseData lines) in MatrixScan.Sparse(matrix, shape.LongAxis, cancellation))
                WriteRun(indices, lines.Indices, lines.Starts[0], lines.Starts[lines.Lines]);
        }

        using Stream data = Begin("data", NpyType.Native(shape.Field), [entries]);
        foreach ((_, SparseData lines) in MatrixScan.Sparse(matrix, shape.LongAxis, cancellation))
            WriteRun(data, lines.Values, lines.Starts[0] * parts, lines.Starts[lines.Lines] * parts);
    }

    private long WriteStarts()
    {
        Axis axis = matrix.Shape.LongAxis;
        using Stream stream = Begin("indptr", Int64, [matrix.Shape.Along(axis) + 1]);
        stream.Write(MemoryMarshal.AsBytes<long>([0]));
        long entries = 0;
        foreach ((_, SparseData lines) in MatrixScan.Sparse(matrix, axis, cancellation))
        {
            long[] ends = new long[lines.Lines];
            for (int j = 0; j < ends.Length; j++)
                ends[j] = entries += lines.Starts[j + 1] - lines.Starts[j];
            stream.Write(MemoryMarshal.AsBytes<long>(ends));
        }

        return entries;
    }

    private Stream Begin(string name, NpyType type, long[] dimensions)
    {
        // Doubles hardly compress, and a fixed date keeps the same matrix the same bytes.
        ZipArchiveEntry entry = archive.CreateEntry(name + ".npy", CompressionLevel.NoCompression);
        entry.LastWriteTime = new DateTimeOffset(1980, 1, 1, 0, 0, 0, TimeSpan.Zero);
        Stream stream = entry.Open();
        stream.Write(new NpyHeader(type, false, dimensions).ToBytes());
        return stream;
    }
}
