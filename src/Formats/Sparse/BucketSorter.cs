using System.Runtime.InteropServices;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>
/// Sorts one bucket of triplets by line and then by index, and sums its duplicates in the order of their arrival.
/// One thread uses it for bucket after bucket, and its arrays only grow.
/// </summary>
internal sealed class BucketSorter(Field field, LineKey key)
{
    private readonly int _components = (int)field;
    private readonly int _stride = TripletBatch.StrideOf(field);
    private long[] _words = [];

    /// <summary>For each entry, its index in the high half and its place among the words in the low half.</summary>
    private long[] _order = [];

    /// <summary>Where each line ends: first in the order, and after merging among the kept entries.</summary>
    private long[] _ends = [];

    private int[] _indices = [];
    private double[] _values = [];
    private int _firstLine;
    private int _lines;
    private int _entries;
    private int _kept;

    /// <summary>Buckets must be loaded in order, since what lies before one is released.</summary>
    public void Load(ByteStore triplets, Bucket bucket)
    {
        if (bucket.Entries * _stride * sizeof(long) > int.MaxValue)
            throw new InsufficientMemoryException();
        _firstLine = bucket.FirstLine;
        _lines = bucket.Lines;
        _entries = (int)bucket.Entries;
        if (_entries > _order.Length)
        {
            int room = WithSpare(_entries);
            _words = new long[room * _stride];
            _order = new long[room];
            _indices = new int[room];
            _values = new double[room * _components];
        }

        long offset = bucket.FirstEntry * _stride * sizeof(long);
        triplets.Release(offset);
        triplets.Read(offset, MemoryMarshal.AsBytes(_words.AsSpan(0, _entries * _stride)));
    }

    public void Sort()
    {
        if (_lines >= _ends.Length)
            _ends = new long[WithSpare(_lines) + 1];
        OrderByLine();
        _kept = 0;
        int from = 0;
        for (int line = 0; line < _lines; line++)
        {
            int end = (int)_ends[line];
            if (end > from)
                Merge(_order.AsSpan(from..end));
            _ends[line] = _kept;
            from = end;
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
        values.Append<double>(_values.AsSpan(0, _kept * _components));
    }

    /// <summary>Buckets are of about one size, so a little more room saves growing again.</summary>
    private static int WithSpare(int count) => count + (count / 8);

    /// <summary>A counting sort, which keeps the order of arrival within a line.</summary>
    private void OrderByLine()
    {
        ReadOnlySpan<long> words = _words.AsSpan(0, _entries * _stride);
        Span<long> next = _ends.AsSpan(0, _lines + 1);
        Span<long> order = _order;
        LineKey lineKey = key;
        int firstLine = _firstLine;
        int stride = _stride;
        next.Clear();
        for (int i = 0; i < words.Length; i += stride)
            next[lineKey.Line(words[i]) - firstLine + 1]++;
        for (int line = 1; line < next.Length; line++)
            next[line] += next[line - 1];
        for (int i = 0; i < words.Length; i += stride)
        {
            long place = next[lineKey.Line(words[i]) - firstLine]++;
            order[(int)place] = ((long)lineKey.Index(words[i]) << 32) | (uint)i;
        }
    }

    /// <summary>Sorts a line by index unless it is in order, and keeps one entry for each index.</summary>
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

        int previous = -1;
        int kept = _kept;
        int components = _components;
        foreach (long entry in line)
        {
            int index = (int)(entry >> 32);
            bool repeated = index == previous;
            if (!repeated)
                _indices[kept++] = index;
            previous = index;
            for (int component = 0; component < components; component++)
            {
                ref double sum = ref _values[((kept - 1) * components) + component];
                double value = BitConverter.Int64BitsToDouble(_words[(int)entry + 1 + component]);
                sum = repeated ? sum + value : value;
            }
        }

        _kept = kept;
    }
}
