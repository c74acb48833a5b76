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
internal sealed class CheckedSource(IMatrixSource inner, IReadOnlyList<(string Path, long Bytes)> files, string remedy) : IMatrixSource
{
    private readonly ConcurrentDictionary<(Axis, long, long), ulong> _seen = new();

    public MatrixShape Shape { get; } = inner.Shape;

    public MatrixData Read(Axis axis, long start, long count)
    {
        // Touching a mapping beyond the end of its file would kill the process.
        foreach ((string path, long bytes) in files)
        {
            if (new FileInfo(path) is { Exists: true } file && file.Length < bytes)
                throw StateFaults.Damaged(path, $"it has {file.Length} bytes of {bytes}", remedy);
        }

        MatrixData piece = inner.Read(axis, start, count);
        XxHash3 hash = new();
        ulong checksum = TryAppend(hash, piece) ? hash.GetCurrentHashAsUInt64() : 0;
        if (_seen.GetOrAdd((axis, start, count), checksum) == checksum)
            return piece;
        piece.Dispose();
        throw StateFaults.Damaged(files[0].Path, "it has changed since it was first read", remedy);
    }

    public void Dispose() => inner.Dispose();

    private static bool TryAppend(XxHash3 hash, MatrixData data)
    {
        int parts = (int)data.Field;
        switch (data)
        {
            case JoinedData joined:
                return joined.Segments.All(piece => TryAppend(hash, piece));
            case SparseData sparse:
                long first = sparse.Starts[0], end = sparse.Starts[sparse.Lines];
                if (first < 0 || end < first || end > Math.Min(sparse.Indices.Length, sparse.Values.Length / parts))
                    return false;
                Append(hash, sparse.Starts);
                Append(hash, sparse.Indices.Slice(first, end - first));
                Append(hash, sparse.Values.Slice(first * parts, (end - first) * parts));
                return true;
            default:
                DenseView view = data.ToDense(), lines = view.RowStride == 1 ? view : view.Transposed;
                if (view.Values.Length == view.Rows * view.Columns * parts)
                {
                    Append(hash, view.Values);
                    return true;
                }

                for (long j = 0; j < lines.Columns; j++)
                    Append(hash, lines.SliceColumns(j, 1).Values);
                return true;
        }
    }

    private static void Append<T>(XxHash3 hash, LongArray<T> values)
        where T : unmanaged
    {
        LongArray<byte> bytes = values.Cast<byte>();
        for (long at = 0; at < bytes.Length; at += int.MaxValue)
            hash.Append(bytes.Span(at, (int)Math.Min(int.MaxValue, bytes.Length - at)));
    }
}
