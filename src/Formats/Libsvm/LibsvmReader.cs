using System.Runtime.InteropServices;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>
/// Reads lines of "label index:value …". Shards go through one reader, since only all of them together show the width
/// and the first index.
/// </summary>
internal sealed class LibsvmReader(ReadContext context, bool keepLabels) : IDisposable
{
    private const byte Comment = (byte)'#';
    private const int LargestIndex = Limits.SparseSide - 1;
    private const int LabelSegmentBytes = 1 << 20;

    /// <summary>A file that starts with so many lines of one number is a plain list.</summary>
    private const int MostLinesSearched = 1000;

    private readonly TripletStore _triplets = new(Field.Real, mostEntries: null, context);
    private long _lowestIndex = long.MaxValue;
    private long _highestIndex = -1;

    /// <summary>The first index, if the option or a comment has named it.</summary>
    private int? _firstIndex = context.Options.IndexBase;

    public int Rows { get; private set; }

    public MemoryStore Labels { get; } = new(LabelSegmentBytes);

    public RowPlaces Places { get; } = new();

    /// <summary>Ranking data has a query's number after the label, which is passed over.</summary>
    private static ReadOnlySpan<byte> QueryKey => "qid:"u8;

    /// <summary>Whether the first line with more than one word goes on with index:value.</summary>
    public static bool IsAhead(ReadOnlySpan<byte> lines, ReadContext context)
    {
        WordCursor cursor = new(lines, firstLine: 1, Comment, context);
        for (int seen = 0; seen < MostLinesSearched && cursor.NextLine(); seen++)
        {
            if (!cursor.TryNumber(out _))
                return false;
            if (!cursor.AtLineEnd)
                return cursor.TrySkip(QueryKey) || IsAtFeature(cursor);
            cursor.EndLine();
        }

        return false;
    }

    public void Add(TextInput text)
    {
        if (context.Options.IndexBase is not (null or 0 or 1))
            throw new InvalidInputException($"--index-base is 0 or 1, not {context.Options.IndexBase}");
        if (IndexComment.Read(text.Peek()) is { } stated)
            TakeFirstIndex(stated, text.Context);
        text.ParseRest(() => new Parser(this, text.Context));
    }

    public IMatrixSource Finish(Axis? axis, int mostFeatures)
    {
        if (_highestIndex < 0)
            throw context.Fault("the file has no features");
        int firstIndex = _firstIndex ?? (_lowestIndex == 0 ? 0 : 1);
        long features = _highestIndex + 1 - firstIndex;
        if (features > mostFeatures)
            throw context.Fault($"{features} features are more than the limit of {mostFeatures} for a table");
        return ColumnSubset.Of(_triplets.Finish(Rows, features, firstIndex, axis), context);
    }

    public void Dispose()
    {
        _triplets.Dispose();
        Labels.Dispose();
    }

    /// <summary>Tells 3:0.5 from a time of day in a table, such as 09:30, 10:30:00 or 10:30,5.</summary>
    private static bool IsAtFeature(WordCursor cursor)
    {
        if (cursor.Word is ['0', >= '0' and <= '9', ':', ..])
            return false;
        return cursor.TryKey(0, long.MaxValue, out _) && !cursor.Word.AsSpan().ContainsAny(":,;");
    }

    private void TakeFirstIndex(int stated, ReadContext file)
    {
        string comment = $"a comment says that the indices start at {stated}";
        if (context.Options.IndexBase is { } given)
        {
            if (given != stated)
                file.Note($"{comment}, but --index-base {given} outranks it");
            return;
        }

        if (_lowestIndex < stated || (_firstIndex ?? stated) != stated)
            throw file.Fault($"{comment}, but those of an earlier shard do not; settle it with --index-base");
        _firstIndex = stated;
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

        Rows += parsed.Labels.Count;
        _lowestIndex = Math.Min(_lowestIndex, parsed.LowestIndex);
        _highestIndex = Math.Max(_highestIndex, parsed.HighestIndex);
    }

    /// <summary>Its rows count from the chunk's first.</summary>
    private sealed class Parser(LibsvmReader reader, ReadContext file) : IChunkParser
    {
        private readonly List<long> _rowIndices = [];
        private readonly int _leastIndex = reader._firstIndex ?? 0;

        public TripletBatch Batch { get; } = new(Field.Real);

        public List<double> Labels { get; } = [];

        public List<long> Lines { get; } = [];

        public long LowestIndex { get; private set; } = long.MaxValue;

        public long HighestIndex { get; private set; } = -1;

        public void Parse(ReadOnlySpan<byte> lines, long firstLine)
        {
            Labels.Clear();
            Lines.Clear();
            WordCursor cursor = new(lines, firstLine, Comment, file);
            while (cursor.NextLine())
            {
                ParseRow(ref cursor);
                cursor.EndLine();
            }
        }

        public void Deliver() => reader.Append(this, file);

        private void ParseRow(ref WordCursor cursor)
        {
            if (!cursor.TryNumber(out double label))
                throw cursor.Fault($"the label {cursor.NotANumber("")}");
            cursor.TrySkip(QueryKey);
            _rowIndices.Clear();
            bool ascending = true;
            long previous = -1;
            while (!cursor.AtLineEnd)
            {
                if (!cursor.TryKey(_leastIndex, LargestIndex, out long index))
                    throw NotAFeature(cursor);
                if (!cursor.TryNumber(out double value))
                    throw cursor.Fault(cursor.NotANumber($" of feature {index}"));
                ascending &= index > previous;
                previous = index;
                LowestIndex = Math.Min(LowestIndex, index);
                HighestIndex = Math.Max(HighestIndex, index);
                _rowIndices.Add(index);
                Batch.Add(Labels.Count, (int)index, value);
            }

            if (!ascending)
                RefuseRepeats(cursor.Line);
            Labels.Add(label);
            Lines.Add(cursor.Line);
        }

        private InvalidInputException NotAFeature(in WordCursor cursor) => cursor.Fault(
            $"{cursor.Word.Quoted()} is not index:value with an index from {_leastIndex} to {LargestIndex}");

        private void RefuseRepeats(long line)
        {
            _rowIndices.Sort();
            for (int i = 1; i < _rowIndices.Count; i++)
            {
                if (_rowIndices[i] == _rowIndices[i - 1])
                    throw file.Fault(line, $"feature {_rowIndices[i]} is given twice");
            }
        }
    }
}
