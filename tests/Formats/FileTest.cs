using System.Globalization;
using System.IO.Compression;
using System.Numerics;
using System.Text;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats.Tests;

/// <summary>A scratch folder and the notes heard. Matrices are compared as text such as "1 2; 3 4".</summary>
public abstract class FileTest : IDisposable
{
    private protected ScratchFolder Folder { get; } = new();

    private protected List<string> Notes { get; } = [];

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected static string Fixture(string name) =>
        Path.Combine(TestData.RepositoryRoot, "tests", "Formats", "Fixtures", name);

    private protected static string[] ParquetColumns(string path)
    {
        using InputFile input = new(path, ReadContext.Named(path));
        using ParquetInput parquet = ParquetInput.Open(input);
        return ParquetField.NamesOf(parquet.Fields);
    }

    /// <summary>The message with which an action refuses its input.</summary>
    private protected static string MessageOf(Action refused) => Assert.Throws<InvalidInputException>(refused).Message;

    private protected static string Repeat(string text, int times) => string.Concat(Enumerable.Repeat(text, times));

    private protected static Complex[,] Entries(IMatrixSource matrix)
    {
        Axis axis = matrix.Shape.LongAxis;
        using MatrixData lines = matrix.Read(axis, 0, matrix.Shape.Along(axis));
        DenseView view = axis == Axis.Columns ? lines.ToDense() : lines.ToDense().Transposed;
        Complex[,] entries = new Complex[view.Rows, view.Columns];
        for (int i = 0; i < view.Rows; i++)
        {
            for (int j = 0; j < view.Columns; j++)
                entries[i, j] = view[i, j];
        }

        return entries;
    }

    private protected static void AssertSame(Complex[,] expected, IMatrixSource matrix)
    {
        Assert.Equal((expected.GetLength(0), expected.GetLength(1)), (matrix.Shape.Rows, matrix.Shape.Columns));
        Assert.True(expected.Cast<Complex>().SequenceEqual(Entries(matrix).Cast<Complex>()), "The entries differ.");
    }

    private protected static string Show(IMatrixSource matrix)
    {
        Complex[,] entries = Entries(matrix);
        return string.Join("; ", Enumerable.Range(0, entries.GetLength(0)).Select(ShowRow));

        string ShowRow(int i) =>
            string.Join(' ', Enumerable.Range(0, entries.GetLength(1)).Select(j => Show(entries[i, j])));
    }

    private protected static string Show(Complex z) => z.Imaginary == 0
        ? (z.Real + 0.0).ToString(CultureInfo.InvariantCulture)
        : FormattableString.Invariant($"{z.Real + 0.0}{(z.Imaginary < 0 ? "" : "+")}{z.Imaginary}j");

    private protected static byte[] Gzip(byte[] bytes)
    {
        using MemoryStream packed = new();
        using (GZipStream gzip = new(packed, CompressionLevel.Optimal))
            gzip.Write(bytes);
        return packed.ToArray();
    }

    private protected ReadOptions Listening(ReadOptions? options = null) =>
        (options ?? new()) with { OnNote = Notes.Add };

    /// <summary>The name has no extension unless one is given, as with an upload.</summary>
    private protected string Save(byte[] bytes, string name = "data")
    {
        File.WriteAllBytes(Folder[name], bytes);
        return Folder[name];
    }

    private protected string Save(string text, string name = "data") => Save(Encoding.UTF8.GetBytes(text), name);

    private protected IMatrixSource Open(string path, ReadOptions? options = null) =>
        MatrixFile.Open(path, options ?? new(), Folder[".spool"]);

    /// <summary>The matrix, on which reading it whole and opening it must agree.</summary>
    private protected string Read(string path, ReadOptions? options = null)
    {
        using MatrixData whole = MatrixFile.Read(path, Listening(options));
        using IMatrixSource opened = Open(path, options);
        Assert.Equal(whole.Shape with { Entries = 0 }, opened.Shape with { Entries = 0 });
        Assert.Equal(Show(whole), Show(opened));
        return Show(whole);
    }

    /// <summary>The one-line message, after the file's name.</summary>
    private protected string Refusal(string path, ReadOptions? options = null)
    {
        string message = MessageOf(() => MatrixFile.Read(path, options ?? new()));
        Assert.Equal(message, MessageOf(() => Open(path, options)));
        Assert.StartsWith(path + ": ", message);
        Assert.DoesNotContain('\n', message);
        return message[(path.Length + 2)..];
    }
}
