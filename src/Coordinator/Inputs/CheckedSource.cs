using System.Collections.Concurrent;
using System.IO.Hashing;
using Plumb.Coordinator.State;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Coordinator.Inputs;

/// <summary>
/// A spooled input that stays open for weeks. A piece that is read again, after a node is lost, must be what it
/// was the first time, whatever has happened to the disk since.
/// </summary>
internal sealed class CheckedSource(IMatrixSource inner, IReadOnlyList<(string Path, long Bytes)> files, string remedy)
    : IMatrixSource
{
    private readonly ConcurrentDictionary<(Axis Axis, long Start, long Count), ulong> _firstChecksums = new();

    public MatrixShape Shape { get; } = inner.Shape;

    public MatrixData Read(Axis axis, long start, long count)
    {
        RequireWholeFiles();
        MatrixData piece = inner.Read(axis, start, count);
        ulong checksum = ChecksumOf(piece);
        ulong firstChecksum = _firstChecksums.GetOrAdd((axis, start, count), checksum);
        if (checksum == firstChecksum)
            return piece;

        piece.Dispose();
        throw StateFaults.Damaged(files[0].Path, "it has changed since it was first read", remedy);
    }

    public void Dispose() => inner.Dispose();

    /// <summary>Touching a mapping beyond the end of its file would kill the process.</summary>
    private void RequireWholeFiles()
    {
        foreach ((string path, long bytes) in files)
        {
            FileInfo file = new(path);
            if (file.Exists && file.Length < bytes)
                throw StateFaults.Damaged(path, $"it has {file.Length} bytes of {bytes}", remedy);
        }
    }

    /// <summary>Zero for a sparse piece whose starts point outside its arrays.</summary>
    private static ulong ChecksumOf(MatrixData piece)
    {
        XxHash3 hash = new();
        bool isWellFormed = TryAppend(hash, piece);
        return isWellFormed ? hash.GetCurrentHashAsUInt64() : 0;
    }

    private static bool TryAppend(XxHash3 hash, MatrixData data)
    {
        switch (data)
        {
            case JoinedData joined:
                return joined.Segments.All(segment => TryAppend(hash, segment));
            case SparseData sparse:
                return TryAppendSparse(hash, sparse);
            default:
                AppendDense(hash, data.ToDense());
                return true;
        }
    }

    private static bool TryAppendSparse(XxHash3 hash, SparseData sparse)
    {
        int doublesPerEntry = (int)sparse.Field;
        long first = sparse.Starts[0];
        long end = sparse.Starts[sparse.Lines];
        long stored = Math.Min(sparse.Indices.Length, sparse.Values.Length / doublesPerEntry);
        if (first < 0 || end < first || end > stored)
            return false;

        long count = end - first;
        Append(hash, sparse.Starts);
        Append(hash, sparse.Indices.Slice(first, count));
        Append(hash, sparse.Values.Slice(first * doublesPerEntry, count * doublesPerEntry));
        return true;
    }

    private static void AppendDense(XxHash3 hash, DenseView view)
    {
        bool isContiguous = view.Values.Length == view.Rows * view.Columns * (int)view.Field;
        if (isContiguous)
        {
            Append(hash, view.Values);
            return;
        }

        // The gaps between the lines belong to other pieces.
        DenseView lines = view.RowStride == 1 ? view : view.Transposed;
        for (long j = 0; j < lines.Columns; j++)
            Append(hash, lines.SliceColumns(j, 1).Values);
    }

    private static void Append<T>(XxHash3 hash, LongArray<T> values)
        where T : unmanaged
    {
        LongArray<byte> bytes = values.Cast<byte>();
        for (long at = 0; at < bytes.Length; at += int.MaxValue)
            hash.Append(bytes.Span(at, (int)Math.Min(int.MaxValue, bytes.Length - at)));
    }
}
