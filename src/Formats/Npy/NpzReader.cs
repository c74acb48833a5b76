using System.IO.Compression;
using Plumb.Data;

namespace Plumb.Formats;

/// <summary>Reads what scipy.sparse.save_npz writes, and an archive of one dense array from numpy.savez.</summary>
internal static class NpzReader
{
    private const int ShownNames = 5;

    public static IMatrixSource Read(InputFile input) => ColumnSubset.Of(ReadWhole(input), input.Context);

    private static IMatrixSource ReadWhole(InputFile input)
    {
        ReadContext context = input.Context;
        using FileStore file = input.TakeFile();
        using ZipArchive archive = new(file.Stream, ZipArchiveMode.Read, leaveOpen: true);

        // A damaged length may be negative, or so large that a sum of longs would overflow.
        double expandedBytes = archive.Entries.Sum(entry => Math.Abs((double)entry.Length));
        if (expandedBytes > Limits.ExpandedBytes(file.Length))
            throw context.Fault($"{Limits.ExpandsTooFar}; if that is meant, save it without compression");

        if (archive.GetEntry("format.npy") is not null)
        {
            using SciPySparseReader sparse = new(archive, context);
            return sparse.Read();
        }

        if (archive.Entries is [{ } only] && only.Name.EndsWith(".npy", StringComparison.Ordinal))
            return ReadDense(only, context);
        throw context.Fault(DescribeOther(archive));
    }

    private static IMatrixSource ReadDense(ZipArchiveEntry entry, ReadContext context)
    {
        using NpzArray array = new(entry, context);
        MatrixShape shape = array.Header.ToShape(context);
        return context.Stores.Create(shape.Entries * (int)shape.Field * sizeof(double)).DisposeOnFailure(store =>
        {
            while (array.Remaining > 0)
                store.Append(array.ReadBatch());
            array.Verify();
            return StoredDense.From(store, shape, array.Header.Major, context);
        });
    }

    private static string DescribeOther(ZipArchive archive)
    {
        // Office's and OpenDocument's workbooks are zip archives too.
        if (archive.GetEntry("[Content_Types].xml") is not null || archive.GetEntry("mimetype") is not null)
            return "this is a spreadsheet workbook, which Plumb does not read; save the sheet as CSV";
        string names = string.Join(", ", archive.Entries.Take(ShownNames).Select(entry => entry.FullName.Quoted()));
        string content = names.Length > 0 ? names : "nothing";
        return $"this archive holds neither a SciPy sparse matrix nor one NumPy array, but {content}; "
            + "save the matrix in a file of its own";
    }
}
