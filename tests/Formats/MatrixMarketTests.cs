using System.Numerics;
using System.Text;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats.Tests;

public sealed class MatrixMarketTests : FileTest
{
    private const string Coordinate = "%%MatrixMarket matrix coordinate real general\n";
    private const string Dense = "%%MatrixMarket matrix array real general\n";

    [SkippableFact]
    public void Every_reference_file_reads_as_the_right_matrix()
    {
        string[] files = Directory.GetFiles(TestData.Find("formats"), "*.mtx");
        Assert.Equal(38, files.Length);
        foreach (string file in files)
        {
            string twin = file[..^4] + "_general.mtx";
            Assert.Equal(File.Exists(twin) ? Read(twin) : ReadNaively(file), Read(file));
        }
    }

    [Theory]
    [InlineData("%%MatrixMarket matrix coordinate integer general\n1 2 1\n1 2 3000000000\n", "0 3000000000")]
    [InlineData(
        "%%MATRIXMARKET Matrix Coordinate Real General\r%c\r\r2 2 3\r2 1 1.5D+00\r%c\r1.0e0 2 -1\r2 1 2",
        "0 -1; 3.5 0")]
    [InlineData("%%MatrixMarket matrix coordinate complex skew-symmetric\n2 2 1\n2 1 1 2\n", "0 -1-2j; 1+2j 0")]
    [InlineData("%%MatrixMarket matrix array complex hermitian\n2 2\n1 0\n2 3\n4 0\n", "1 2-3j; 2+3j 4")]
    [InlineData("%%MatrixMarket matrix array real skew-symmetric\n1 1\n", "0")]
    [InlineData(Dense + "2 3\n1\n2\n3\n4\n5\n6\n", "1 3 5; 2 4 6")]
    [InlineData(Coordinate + "2 2 0\n", "0 0; 0 0")]
    public void It_reads(string text, string matrix) => Assert.Equal(matrix, Read(Save(text)));

    [Theory]
    [InlineData(Coordinate + "2 2 2\n1 1 1\n", "the file is truncated: it declares 2 entries, but has 1")]
    [InlineData(Coordinate + "2 2 900000000000\n1 1 1\n", "the file is truncated")]
    [InlineData(Dense + "3000000 3000000\n1\n", "the file is truncated")]
    [InlineData(Dense + "900000000000 900000000000\n1\n", "truncated")]
    [InlineData(Coordinate, "the file is truncated")]
    [InlineData(Coordinate + "2 2 1\n1 1", "line 3, column 3: the value at row 1, column 1 is missing")]
    [InlineData(Coordinate + "2 2 1\n1 1 1\n2 2 2\n", "more entries than the 1")]
    [InlineData(Coordinate + "2 2 1\n0 1 1\n", "line 3, column 1: the row index '0' is not a whole number from 1 to 2")]
    [InlineData(Coordinate + "2 2 1\n1 3 1\n", "line 3, column 2: the column index '3'")]
    [InlineData(Coordinate + "2 2 1\n1 1.5 1\n", "the column index '1.5'")]
    [InlineData(Coordinate + "2 2 1\n2 1 nan\n", "line 3, column 3: 'nan' at row 2, column 1 is not finite")]
    [InlineData(Coordinate + "2 2 1\n2 1 1e999\n", "is not finite")]
    [InlineData(Coordinate + "2 2 1\n2 1 1,5\n", "'1,5' at row 2, column 1 is not a number")]
    [InlineData(Coordinate + "2 2 1\n2 1 1 2\n", "line 3, column 4: '2' is more than an entry holds")]
    [InlineData(Coordinate + "2000000000 2000000000 1\n1 1 1\n", "beyond the limit")]
    [InlineData(Dense + "2 2\n1\n2\n-inf\n4\n", "line 5, column 1: '-inf' at row 1, column 2 is not finite")]
    [InlineData(Dense + "2 2\n1 2\n3 4\n", "one entry on each line")]
    [InlineData("%%MatrixMarket matrix array real symmetric\n2 2\n1\n2\nx\n", "'x' at row 2, column 2")]
    [InlineData("%%MatrixMarket matrix array real symmetric\n2 3\n", "must be square")]
    [InlineData("%%MatrixMarket matrix coordinate reel general\n", "line 1, column 4: the banner has 'reel'")]
    public void It_refuses(string text, string message) => Assert.Contains(message, Refusal(Save(text)));

    [Fact]
    public void A_file_without_its_banner_is_not_taken_for_a_dense_matrix() =>
        Assert.Contains("banner is missing", Refusal(Save("2 2 1\n1 1 5\n", "A.MTX")));

    [Fact]
    public void A_size_is_not_trusted_where_the_files_own_is_unknown() =>
        Assert.Contains("truncated", Refusal(Save(Gzip(Encoding.ASCII.GetBytes(Dense + "3000000 3000000\n1\n")))));

    [Theory]
    [InlineData(70_000, 5)]
    [InlineData(40, 3000)]
    public void Shuffled_entries_are_compressed_along_the_long_side_with_duplicates_summed(int rows, int columns)
    {
        const int Count = 300_000;
        Random random = new(rows);
        Complex[,] expected = new Complex[rows, columns];
        StringBuilder text = new($"{Coordinate}{rows} {columns} {Count}\n");
        for (int k = 0; k < Count; k++)
        {
            (int i, int j, int value) = (random.Next(rows), random.Next(columns), random.Next(-99, 99));
            expected[i, j] += value;
            text.AppendJoin(' ', i + 1, j + 1, value).Append('\n');
        }

        string path = Save(text.ToString());
        using SparseData matrix = Assert.IsType<SparseData>(MatrixFile.Read(path, new() { Threads = 3 }));
        using IMatrixSource opened = Open(Folder["data"]);
        matrix.Validate();
        Assert.Equal(matrix.Shape.LongAxis, matrix.Compressed);
        AssertSame(expected, matrix);
        AssertSame(expected, opened);
    }

    /// <summary>
    /// The format's definition, word by word, for every kind of reference file that has no general twin.
    /// </summary>
    private static string ReadNaively(string path)
    {
        string[] lines = File.ReadAllLines(path);
        string banner = lines[0].ToLowerInvariant();
        Queue<double> words = new(lines
            .Where(line => !line.TrimStart().StartsWith('%'))
            .SelectMany(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries))
            .Select(double.Parse));
        bool vector = banner.Contains("vector");
        bool coordinate = banner.Contains("coordinate");
        int rows = NextInteger();
        int columns = vector ? 1 : NextInteger();
        int count = coordinate ? NextInteger() : rows * columns;
        DenseView view = DenseView.Allocate(Field.Complex, rows, columns);
        for (int k = 0; k < count; k++)
        {
            (int i, int j) = coordinate ? NextPlace() : (k % rows, k / rows);
            Complex value = banner.Contains("pattern") ? 1 : NextValue();
            view[i, j] += value;
            if (i != j && !banner.Contains("general"))
                view[j, i] += MirrorImage(value);
        }

        using DenseData data = new(view);
        return Show(data);

        int NextInteger() => (int)words.Dequeue();

        (int, int) NextPlace() => (NextInteger() - 1, vector ? 0 : NextInteger() - 1);

        Complex NextValue() => new(words.Dequeue(), banner.Contains("complex") ? words.Dequeue() : 0);

        Complex MirrorImage(Complex value)
        {
            if (banner.Contains("skew"))
                return -value;
            return banner.Contains("hermitian") ? Complex.Conjugate(value) : value;
        }
    }
}
