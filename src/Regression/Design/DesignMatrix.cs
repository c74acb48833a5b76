using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Regression;

/// <summary>
/// Builds a model's matrix, one row for each row kept. It is sparse if it is mostly zeros, so that thousands of levels
/// cost one entry a row. The constructor counts and measures the entries, and <see cref="Build"/> writes them.
/// </summary>
internal sealed class DesignMatrix
{
    /// <summary>Few enough that their rows of the matrix stay in cache while each predictor writes to them.</summary>
    private const int ChunkRows = 512;

    /// <summary>Enough to be worth handing to a thread.</summary>
    private const long TaskRows = 64 * ChunkRows;

    /// <summary>Above this share of entries, the dense kernels' speed is worth the zeros that they multiply.</summary>
    private const double DensestSparse = 0.2;

    private readonly ModelFrame _frame;
    private readonly ModelTerms _terms;
    private readonly int _threads;
    private readonly CancellationToken _cancellation;
    private readonly Lock _largestGate = new();

    // Once the entries are counted, row i of the model has those from _starts[i] up to _starts[i + 1].
    private readonly LongArray<long> _starts;

    public DesignMatrix(ModelFrame frame, ModelTerms terms, int threads, CancellationToken cancellation)
    {
        _frame = frame;
        _terms = terms;
        _threads = threads;
        _cancellation = cancellation;
        _starts = LongArray.Allocate<long>(frame.Rows + 1);
        LargestEntries = new double[terms.Predictors.Count];

        Visit((predictor, _, entries) => CountAndMeasure(predictor, entries));
        for (long i = 0; i < frame.Rows; i++)
            _starts[i + 1] += _starts[i];
    }

    /// <summary>
    /// Hears one predictor's entries in a run of rows, numbered as the model's rows.
    /// A row's entries all come from one thread, in the order of the terms.
    /// </summary>
    private delegate void Visitor(int predictor, int firstTerm, ReadOnlySpan<Entry> entries);

    /// <summary>The largest magnitude of each predictor.</summary>
    public double[] LargestEntries { get; }

    private long EntryCount => _starts[_frame.Rows];

    private int Width => _terms.Names.Count;

    /// <summary>The matrix, with every entry multiplied.</summary>
    public MatrixData Build(double multiplier)
    {
        bool isSparse = EntryCount <= DensestSparse * _frame.Rows * Width;
        return isSparse ? BuildSparse(multiplier) : BuildDense(multiplier);
    }

    private void CountAndMeasure(int predictor, ReadOnlySpan<Entry> entries)
    {
        double largest = 0;
        foreach (Entry entry in entries)
        {
            _starts[entry.Row + 1]++;
            largest = Math.Max(largest, Math.Abs(entry.Value));
        }

        if (largest > Volatile.Read(ref LargestEntries[predictor]))
        {
            lock (_largestGate)
                LargestEntries[predictor] = Math.Max(LargestEntries[predictor], largest);
        }
    }

    private DenseData BuildDense(double multiplier)
    {
        int width = Width;
        Storage storage = Storage.Allocate(_frame.Rows * width * sizeof(double));
        LongArray<double> values = storage.As<double>();
        Visit((_, firstTerm, entries) =>
        {
            foreach (Entry entry in entries)
                values[(entry.Row * width) + firstTerm + entry.Term] = entry.Value * multiplier;
        });
        return new(DenseView.RowMajor(values, Field.Real, _frame.Rows, width), storage);
    }

    private SparseData BuildSparse(double multiplier)
    {
        Storage indexStorage = Storage.Allocate(EntryCount * sizeof(int));
        Storage valueStorage = Storage.Allocate(EntryCount * sizeof(double));
        LongArray<int> indices = indexStorage.As<int>();
        LongArray<double> values = valueStorage.As<double>();
        LongArray<int> filled = LongArray.Allocate<int>(_frame.Rows);
        Visit((_, firstTerm, entries) =>
        {
            foreach (Entry entry in entries)
            {
                long at = _starts[entry.Row] + filled[entry.Row];
                indices[at] = firstTerm + entry.Term;
                values[at] = entry.Value * multiplier;
                filled[entry.Row]++;
            }
        });
        return new(Axis.Rows, Width, Field.Real, _starts, indices, values, indexStorage, valueStorage);
    }

    private void Visit(Visitor visitor)
    {
        long rows = _frame.Table.Rows;
        int tasks = (int)((rows + TaskRows - 1) / TaskRows);
        Team.For(tasks, _threads, task =>
        {
            _cancellation.ThrowIfCancellationRequested();
            Entry[] buffer = new Entry[ChunkRows];
            long end = Math.Min(rows, (task + 1) * TaskRows);
            for (long first = task * TaskRows; first < end; first += ChunkRows)
                VisitChunk(first, Math.Min(end, first + ChunkRows), buffer, visitor);
        });
    }

    private void VisitChunk(long first, long end, Span<Entry> buffer, Visitor visitor)
    {
        int firstTerm = 0;
        for (int index = 0; index < _terms.Predictors.Count; index++)
        {
            Predictor predictor = _terms.Predictors[index];
            int count = predictor.Read(first, end, buffer);
            visitor(index, firstTerm, ToModelRows(buffer[..count]));
            firstTerm += predictor.Terms.Count;
        }
    }

    /// <summary>Takes out the entries of dropped rows and renumbers the rest, in place.</summary>
    private Span<Entry> ToModelRows(Span<Entry> entries)
    {
        LongArray<long> positions = _frame.Positions;
        int kept = 0;
        foreach (Entry entry in entries)
        {
            if (positions[entry.Row] != ModelFrame.Dropped)
                entries[kept++] = entry with { Row = positions[entry.Row] };
        }

        return entries[..kept];
    }
}
