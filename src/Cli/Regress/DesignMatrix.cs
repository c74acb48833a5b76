using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Cli.Regress;

/// <summary>Builds a model's matrix, one row for each row kept: sparse if it is mostly zeros, so that thousands of levels cost one entry a row.</summary>
internal sealed class DesignMatrix
{
    private const int ChunkRows = 512;
    private const int ChunksPerTask = 64;
    private const double DensestSparse = 0.2;

    private readonly ModelFrame _frame;
    private readonly ModelTerms _terms;
    private readonly int _threads;
    private readonly CancellationToken _cancellation;

    // Once the entries are counted, row i of the model has those from _starts[i] up to _starts[i + 1].
    private readonly LongArray<long> _starts;

    public DesignMatrix(ModelFrame frame, ModelTerms terms, int threads, CancellationToken cancellation)
    {
        (_frame, _terms, _threads, _cancellation) = (frame, terms, threads, cancellation);
        _starts = LongArray.Allocate<long>(frame.Rows + 1);
        LargestEntries = new double[terms.Predictors.Count];
        Lock gate = new();
        Visit((predictor, _, entries) =>
        {
            double largest = 0;
            foreach (Entry entry in entries)
            {
                _starts[entry.Row + 1]++;
                largest = Math.Max(largest, Math.Abs(entry.Value));
            }

            if (largest > Volatile.Read(ref LargestEntries[predictor]))
            {
                lock (gate)
                    LargestEntries[predictor] = Math.Max(LargestEntries[predictor], largest);
            }
        });
        for (long i = 0; i < frame.Rows; i++)
            _starts[i + 1] += _starts[i];
    }

    /// <summary>Hears one predictor's entries in a run of rows, which are by now the model's. Each row's come from one thread, in the order of the terms.</summary>
    private delegate void Visitor(int predictor, int firstTerm, ReadOnlySpan<Entry> entries);

    /// <summary>The largest magnitude of each predictor.</summary>
    public double[] LargestEntries { get; }

    /// <summary>The matrix times the given factor.</summary>
    public MatrixData Build(double factor) => _starts[_frame.Rows] <= DensestSparse * _frame.Rows * _terms.Names.Count ? Sparse(factor) : Dense(factor);

    private DenseData Dense(double factor)
    {
        int width = _terms.Names.Count;
        Storage storage = Storage.Allocate(_frame.Rows * width * sizeof(double));
        LongArray<double> values = storage.As<double>();
        Visit((_, firstTerm, entries) =>
        {
            foreach (Entry entry in entries)
                values[(entry.Row * width) + firstTerm + entry.Term] = entry.Value * factor;
        });
        return new(DenseView.RowMajor(values, Field.Real, _frame.Rows, width), storage);
    }

    private SparseData Sparse(double factor)
    {
        long count = _starts[_frame.Rows];
        Storage indexStorage = Storage.Allocate(count * sizeof(int)), valueStorage = Storage.Allocate(count * sizeof(double));
        LongArray<int> indices = indexStorage.As<int>(), filled = LongArray.Allocate<int>(_frame.Rows);
        LongArray<double> values = valueStorage.As<double>();
        Visit((_, firstTerm, entries) =>
        {
            foreach (Entry entry in entries)
            {
                long at = _starts[entry.Row] + filled[entry.Row]++;
                (indices[at], values[at]) = (firstTerm + entry.Term, entry.Value * factor);
            }
        });
        return new(Axis.Rows, _terms.Names.Count, Field.Real, _starts, indices, values, indexStorage, valueStorage);
    }

    private void Visit(Visitor visitor)
    {
        const long TaskRows = ChunkRows * ChunksPerTask;
        long rows = _frame.Table.Rows;
        Team.For((int)((rows + TaskRows - 1) / TaskRows), _threads, task =>
        {
            _cancellation.ThrowIfCancellationRequested();
            Entry[] buffer = new Entry[ChunkRows];
            for (long first = task * TaskRows; first < Math.Min(rows, (task + 1) * TaskRows); first += ChunkRows)
                VisitChunk(first, Math.Min(rows, first + ChunkRows), buffer, visitor);
        });
    }

    private void VisitChunk(long first, long end, Span<Entry> buffer, Visitor visitor)
    {
        LongArray<long> positions = _frame.Positions;
        for (int index = 0, firstTerm = 0; index < _terms.Predictors.Count; index++)
        {
            Predictor predictor = _terms.Predictors[index];
            int kept = 0;
            foreach (Entry entry in buffer[..predictor.Read(first, end, buffer)])
            {
                if (positions[entry.Row] != ModelFrame.Dropped)
                    buffer[kept++] = entry with { Row = positions[entry.Row] };
            }

            visitor(index, firstTerm, buffer[..kept]);
            firstTerm += predictor.Terms.Count;
        }
    }
}
