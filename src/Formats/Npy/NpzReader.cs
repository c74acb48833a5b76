using System.IO.Compression;
using Plumb.Data;

namespace Plumb.Formats;

/// <summary>Reads what scipy.sparse.save_npz writes, and an archive of one dense array from numpy.savez.</summary>
internal sealed class NpzReader(ZipArchive archive, ReadContext context) : IDisposable
{
    private const int BatchEntries = 1 << 14;

    private readonly Owned<NpzArray> _arrays = [];

    public static IMatrixSource Read(InputFile input)
    {
        using FileStore file = input.TakeFile();
        using ZipArchive archive = new(file.Stream, ZipArchiveMode.Read, leaveOpen: true);
        double expanded = 0;
        foreach (ZipArchiveEntry entry in archive.Entries)
            expanded += Math.Abs((double)entry.Length);
        if (expanded > Limits.ExpandedBytes(file.Length))
            throw input.Context.Fault("it decompresses to more than the limit of 1 GiB plus 500 times its size; if that is meant, save it without compression");
        using NpzReader reader = new(archive, input.Context);
        return reader.Read();
    }

    public void Dispose() => _arrays.Dispose();

    private IMatrixSource Read()
    {
        if (archive.GetEntry("format.npy") is not null)
            return ReadSparse();
        if (archive.Entries is [{ } only] && only.Name.EndsWith(".npy", StringComparison.Ordinal))
            return ReadDense(only.FullName[..^4]);
        if (archive.GetEntry("[Content_Types].xml") is not null || archive.GetEntry("mimetype") is not null)
            throw context.Fault("this is a spreadsheet workbook, which Plumb does not read; save the sheet as CSV");
        string names = string.Join(", ", archive.Entries.Take(5).Select(entry => ReadContext.Quote(entry.FullName)));
        throw context.Fault($"this archive holds neither a SciPy sparse matrix nor one NumPy array, but {(names.Length > 0 ? names : "nothing")}; save the matrix in a file of its own");
    }

    private NpzArray Open(string name)
    {
        _arrays.Add(new NpzArray(archive.GetEntry(name + ".npy") ?? throw context.Fault($"the array '{name}' of a SciPy sparse matrix is missing"), context));
        return _arrays[^1];
    }

    private IMatrixSource ReadDense(string name)
    {
        NpzArray array = Open(name);
        MatrixShape shape = array.Header.ToShape(context);
        return context.Stores.Create(shape.Entries * (int)shape.Field * sizeof(double)).Fill(store =>
        {
            while (array.Remaining > 0)
                store.Append(array.ReadBatch());
            array.Verify();
            return StoredDense.From(store, shape, array.Header.Major, context);
        });
    }

    private IMatrixSource ReadSparse()
    {
        string format = Open("format").ReadText();
        if (format is not ("csr" or "csc" or "coo"))
            throw context.Fault($"the sparse format {ReadContext.Quote(format)} is not supported; save the matrix after .tocsr()");
        NpzArray sides = Open("shape"), data = Open("data");
        if (sides.Header.Count != 2)
            throw context.Fault($"the array has {sides.Header.Count} dimensions, but a sparse matrix has two");
        int rows = (int)sides.NextIndex(1, Limits.SparseSide), columns = (int)sides.NextIndex(1, Limits.SparseSide);

        using TripletStore triplets = new(data.Header.Type.Field, data.Header.Count, context);
        TripletBatch batch = new(data.Header.Type.Field);
        if (format == "coo")
            ReadCoordinates(rows, columns, data.Header.Count, Add);
        else if (format == "csr")
            ReadCompressed(rows, columns, data.Header.Count, Add);
        else
            ReadCompressed(columns, rows, data.Header.Count, (column, row) => Add(row, column));
        triplets.Append(batch);
        _arrays.ForEach(array => array.Verify());
        return triplets.Finish(rows, columns);

        void Add(int row, int column)
        {
            batch.Add(row, column, data.Next(), data.Header.Type.Kind == 'c' ? data.Next() : 0);
            if (batch.Words.Length >= BatchEntries)
                triplets.Append(batch);
        }
    }

    private void ReadCoordinates(int rows, int columns, long entries, Action<int, int> add)
    {
        // Newer versions of SciPy may stack both indices in one array.
        bool stacked = archive.GetEntry("row.npy") is null && archive.GetEntry("coords.npy") is not null;
        NpzArray rowIndices = Open(stacked ? "coords" : "row"), columnIndices = Open(stacked ? "coords" : "col");
        if (rowIndices.Header.Count != (stacked ? 2 * entries : entries) || columnIndices.Header.Count != rowIndices.Header.Count)
            throw context.Fault($"the matrix has {entries} values, but another number of indices");
        if (stacked && rowIndices.Header.FortranOrder)
            columnIndices = rowIndices;
        for (long p = 0; stacked && columnIndices != rowIndices && p < entries; p++)
            columnIndices.Next();
        for (long p = 0; p < entries; p++)
            add((int)rowIndices.NextIndex(0, rows - 1), (int)columnIndices.NextIndex(0, columns - 1));
    }

    private void ReadCompressed(int lines, int width, long entries, Action<int, int> add)
    {
        NpzArray starts = Open("indptr"), indices = Open("indices");
        if (starts.Header.Count != lines + 1L || indices.Header.Count != entries)
            throw context.Fault($"the lengths of 'indptr' ({starts.Header.Count}) and 'indices' ({indices.Header.Count}) should be {lines + 1L} and {entries}");
        long p = starts.NextIndex(0, 0);
        for (int line = 0; line < lines; line++)
        {
            for (long end = starts.NextIndex(p, entries); p < end; p++)
                add(line, (int)indices.NextIndex(0, width - 1));
        }
    }
}
