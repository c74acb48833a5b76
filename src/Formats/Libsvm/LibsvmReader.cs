using System.Runtime.InteropServices;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>Reads lines of "label index:value …". Shards go through one reader, since only all of them together show the width and the first index.</summary>
internal sealed class LibsvmReader(ReadContext context, bool keepLabels) : IDisposable
{
    private readonly TripletStore _triplets = new(Field.Real, null, context);
    private long _lowest = long.MaxValue;
    private long _highest = -1;

    public int Rows { get; private set; }

    public MemoryStore Labels { get; } = new(1 << 20);

    public RowPlaces Places { get; } = new();

    /// <summary>Whether the first line with more than one word goes on with index:value.</summary>
    public static bool IsAhead(ReadOnlySpan<byte> lines, ReadContext context)
    {
        WordCursor cursor = new(lines, 1, (byte)'#', context);
        for (int seen = 0; seen < 1000 && cursor.NextLine(); seen++, cursor.EndLine())
        {
            if (!cursor.TryNumber(out _))
                return false;
            if (!cursor.AtLineEnd)
                return cursor.TrySkip("qid:"u8) || (cursor.Word is not ['0', >= '0' and <= '9', ':', ..] && cursor.TryKey(0, long.MaxValue, out _) && !cursor.Word.AsSpan().ContainsAny(":,;"));
        }

        return false;
    }

    public void Add(TextInput text)
    {
        if (context.Options.IndexBase is not (null or 0 or 1))
            throw new InvalidInputException($"--index-base is 0 or 1, not {context.Options.IndexBase}");
        text.ParseRest(() => new Parser(this, text.Context));
    }

    public IMatrixSource Finish(Axis? axis, int mostFeatures)
    {
        if (_highest < 0)
            throw context.Fault("the file has no features");
        int first = context.Options.IndexBase ?? (_lowest == 0 ? 0 : 1);
        long features = _highest + 1 - first;
        return features <= mostFeatures
            ? _triplets.Finish(Rows, features, first, axis)
            : throw context.Fault($"{features} features are more than the limit of {mostFeatures} for a table");
    }

    public void Dispose()
    {
        _triplets.Dispose();
        Labels.Dispose();
    }

    private void Append(Parser parsed, ReadContext file)
    {
        if (Rows + (long)parsed.Labels.Count > Limits.SparseSide)
            throw file.Fault($"there are more rows than the limit of {Limits.SparseSide}");
        parsed.Batch.OffsetRows(Rows);
        _triplets.Append(parsed.Batch);
        if (keepLabels)
        {
            Labels.Append<double>(CollectionsMarshal.AsSpan(parsed.Labels));
            Places.AddLines(file.Name, parsed.Lines);
        }

        (Rows, _lowest, _highest) = (Rows + parsed.Labels.Count, Math.Min(_lowest, parsed.Lowest), Math.Max(_highest, parsed.Highest));
    }

    private sealed class Parser(LibsvmReader reader, ReadContext file) : IChunkParser
    {
        private readonly List<long> _indices = [];
        private readonly int _least = file.Options.IndexBase ?? 0;

        public TripletBatch Batch { get; } = new(Field.Real);

        public List<double> Labels { get; } = [];

        public List<long> Lines { get; } = [];

        public long Lowest { get; private set; } = long.MaxValue;

        public long Highest { get; private set; } = -1;

        public void Parse(ReadOnlySpan<byte> lines, long firstLine)
        {
            Labels.Clear();
            Lines.Clear();
            for (WordCursor cursor = new(lines, firstLine, (byte)'#', file); cursor.NextLine(); cursor.EndLine())
                ParseRow(ref cursor);
        }

        public void Deliver() => reader.Append(this, file);

        private void ParseRow(ref WordCursor cursor)
        {
            if (!cursor.TryNumber(out double label))
                throw cursor.Fault($"the label {cursor.NotANumber("")}");
            cursor.TrySkip("qid:"u8);
            _indices.Clear();
            bool ascending = true;
            for (long previous = -1, index; !cursor.AtLineEnd; previous = index)
            {
                if (!cursor.TryKey(_least, Limits.SparseSide - 1, out index))
                    throw cursor.Fault($"{ReadContext.Quote(cursor.Word)} is not index:value with an index from {_least} to {Limits.SparseSide - 1}");
                if (!cursor.TryNumber(out double value))
                    throw cursor.Fault(cursor.NotANumber($" of feature {index}"));
                ascending &= index > previous;
                (Lowest, Highest) = (Math.Min(Lowest, index), Math.Max(Highest, index));
                _indices.Add(index);
                Batch.Add(Labels.Count, (int)index, value);
            }

            if (!ascending)
                RefuseRepeats(cursor.Line);
            Labels.Add(label);
            Lines.Add(cursor.Line);
        }

        private void RefuseRepeats(long line)
        {
            _indices.Sort();
            for (int i = 1; i < _indices.Count; i++)
            {
                if (_indices[i] == _indices[i - 1])
                    throw file.Fault(line, $"feature {_indices[i]} is given twice");
            }
        }
    }
}
