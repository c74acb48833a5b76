using System.Runtime.InteropServices;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>Sorts one bucket of triplets by line and then by index, and sums its duplicates. The result is the same in whatever order a file lists its entries.</summary>
internal sealed class BucketSorter(Field field, LineKey key)
{
    private readonly int _parts = (int)field;
    private readonly int _stride = TripletBatch.StrideOf(field);
    private long[] _words = [];
    private long[] _order = [];
    private long[] _ends = [];
    private int[] _indices = [];
    private double[] _values = [];
    private int _firstLine;
    private int _lines;
    private int _entries;
    private int _kept;

    public bool Load(ByteStore triplets, Bucket bucket)
    {
        if (bucket.Entries * _stride * sizeof(long) > int.MaxValue)
            throw new InsufficientMemoryException();
        (_firstLine, _lines, _entries) = (bucket.FirstLine, bucket.Lines, (int)bucket.Entries);
        if (_entries > _order.Length)
        {
            int room = _entries + (_entries / 8);
            (_words, _order, _indices, _values) = (new long[room * _stride], new long[room], new int[room], new double[room * _parts]);
        }

        long offset = bucket.FirstEntry * _stride * sizeof(long);
        triplets.Release(offset);
        triplets.Read(offset, MemoryMarshal.AsBytes(_words.AsSpan(0, _entries * _stride)));
        return true;
    }

    public void Sort()
    {
        if (_lines >= _ends.Length)
            _ends = new long[_lines + (_lines / 8) + 1];
        OrderByLine();
        _kept = 0;
        for (int line = 0, from = 0; line < _lines; line++)
        {
            int end = (int)_ends[line];
            if (end > from)
                Merge(_order.AsSpan(from..end));
            (from, _ends[line]) = (end, _kept);
        }
    }

    public void AppendTo(ByteStore starts, ByteStore indices, ByteStore values)
    {
        Span<long> ends = _ends.AsSpan(0, _lines);
        long before = indices.Length / sizeof(int);
        foreach (ref long end in ends)
            end += before;
        starts.Append<long>(ends);
        indices.Append<int>(_indices.AsSpan(0, _kept));
        values.Append<double>(_values.AsSpan(0, _kept * _parts));
    }

    /// <summary>A counting sort. Each element of the order is an entry's index above its place among the words.</summary>
    private void OrderByLine()
    {
        ReadOnlySpan<long> words = _words.AsSpan(0, _entries * _stride);
        Span<long> next = _ends.AsSpan(0, _lines + 1), order = _order;
        (LineKey lineKey, int firstLine, int stride) = (key, _firstLine, _stride);
        next.Clear();
        for (int i = 0; i < words.Length; i += stride)
            next[lineKey.Line(words[i]) - firstLine + 1]++;
        for (int line = 1; line < next.Length; line++)
            next[line] += next[line - 1];
        for (int i = 0; i < words.Length; i += stride)
            order[(int)next[lineKey.Line(words[i]) - firstLine]++] = ((long)lineKey.Index(words[i]) << 32) | (uint)i;
    }

    private void Merge(Span<long> line)
    {
        for (int i = 1; i < line.Length; i++)
        {
            if (line[i] < line[i - 1])
            {
                line.Sort();
                break;
            }
        }

        int previous = -1, kept = _kept, parts = _parts;
        foreach (long entry in line)
        {
            int index = (int)(entry >> 32);
            bool repeated = index == previous;
            if (!repeated)
                _indices[kept++] = previous = index;
            for (int part = 0; part < parts; part++)
            {
                ref double sum = ref _values[((kept - 1) * parts) + part];
                double value = BitConverter.Int64BitsToDouble(_words[(int)entry + 1 + part]);
                sum = repeated ? sum + value : value;
            }
        }

        _kept = kept;
    }
}
