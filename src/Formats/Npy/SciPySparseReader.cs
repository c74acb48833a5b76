using System.IO.Compression;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>Reads the arrays of a CSR, CSC or COO matrix side by side, and checks every index.</summary>
internal sealed class SciPySparseReader(ZipArchive archive, ReadContext context) : IDisposable
{
    /// <summary>A batch of so many words stays in the cache until it is stored.</summary>
    private const int BatchWords = 1 << 14;

    private readonly Owned<NpzArray> _arrays = [];

    public IMatrixSource Read()
    {
        string format = Open("format").ReadText();
        if (format is not ("csr" or "csc" or "coo"))
        {
            throw context.Fault(
                $"the sparse format {format.Quoted()} is not supported; save the matrix after .tocsr()");
        }

        NpzArray sides = Open("shape");
        NpzArray data = Open("data");
        if (sides.Header.Count != 2)
            throw context.Fault($"the array has {sides.Header.Count} dimensions, but a sparse matrix has two");
        int rows = (int)sides.NextIndex(1, Limits.SparseSide);
        int columns = (int)sides.NextIndex(1, Limits.SparseSide);
        long entries = data.Header.Count;
        Field field = data.Header.Type.Field;

        using TripletStore triplets = new(field, entries, context);
        TripletBatch batch = new(field);
        if (format == "coo")
            ReadCoordinates(rows, columns, entries, Add);
        else if (format == "csr")
            ReadCompressed(rows, columns, entries, Add);
        else
            ReadCompressed(columns, rows, entries, (column, row) => Add(row, column));
        triplets.Append(batch);
        _arrays.ForEach(array => array.Verify());
        return triplets.Finish(rows, columns);

        void Add(int row, int column)
        {
            double real = data.Next();
            double imaginary = field == Field.Complex ? data.Next() : 0;
            batch.Add(row, column, real, imaginary);
            if (batch.Words.Length >= BatchWords)
                triplets.Append(batch);
        }
    }

    public void Dispose() => _arrays.Dispose();

    private bool Has(string name) => archive.GetEntry(name + ".npy") is not null;

    private NpzArray Open(string name)
    {
        ZipArchiveEntry entry = archive.GetEntry(name + ".npy")
            ?? throw context.Fault($"the array '{name}' of a SciPy sparse matrix is missing");
        return _arrays.Keep(new NpzArray(entry, context));
    }

    private void ReadCoordinates(int rows, int columns, long entries, Action<int, int> add)
    {
        (NpzArray rowIndices, NpzArray columnIndices) = OpenCoordinates(entries);
        for (long p = 0; p < entries; p++)
        {
            int row = (int)rowIndices.NextIndex(0, rows - 1);
            int column = (int)columnIndices.NextIndex(0, columns - 1);
            add(row, column);
        }
    }

    private (NpzArray Rows, NpzArray Columns) OpenCoordinates(long entries)
    {
        // Newer versions of SciPy may stack both indices in one array of 2 × entries.
        bool stacked = !Has("row") && Has("coords");
        NpzArray rows = Open(stacked ? "coords" : "row");
        NpzArray columns = Open(stacked ? "coords" : "col");
        long expected = stacked ? 2 * entries : entries;
        if (rows.Header.Count != expected || columns.Header.Count != expected)
            throw context.Fault($"the matrix has {entries} values, but another number of indices");
        if (!stacked)
            return (rows, columns);

        // In Fortran order rows and columns alternate. In C order the columns follow all the rows.
        if (rows.Header.FortranOrder)
            return (rows, rows);
        for (long p = 0; p < entries; p++)
            columns.Next();
        return (rows, columns);
    }

    private void ReadCompressed(int lines, int width, long entries, Action<int, int> add)
    {
        NpzArray starts = Open("indptr");
        NpzArray indices = Open("indices");
        if (starts.Header.Count != lines + 1L || indices.Header.Count != entries)
        {
            throw context.Fault(
                $"the lengths of 'indptr' ({starts.Header.Count}) and 'indices' ({indices.Header.Count}) "
                + $"should be {lines + 1L} and {entries}");
        }

        long start = starts.NextIndex(0, 0);
        for (int line = 0; line < lines; line++)
        {
            long end = starts.NextIndex(start, entries);
            for (long p = start; p < end; p++)
                add(line, (int)indices.NextIndex(0, width - 1));
            start = end;
        }
    }
}
