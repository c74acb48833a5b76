using System.IO.Compression;
using System.Numerics;
using System.Text;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats.Tests;

public sealed class RoundTripTests : FileTest
{
    private static readonly string[] Extensions = ["csv", "TSV", "txt.gz", "mtx", "npy", "npz", "parquet"];

    [Fact]
    public void Every_format_gives_back_the_same_numbers_and_any_window_of_them()
    {
        Random random = new(1);
        for (int trial = 0; trial < 140; trial++)
        {
            (int rows, int columns) = (random.Next(1, 12), random.Next(1, 12));
            using DenseData dense = RandomMatrix(random, rows, columns, (Field)random.Next(1, 3));
            Complex[,] expected = Entries(dense);
            MatrixFile.Write(Folder["sparse.npz"], dense);
            using IMatrixSource sparse = Open(Folder["sparse.npz"]);
            string path = Folder["a." + Extensions[trial % Extensions.Length]];
            MatrixFile.Write(path, trial % 2 == 0 ? dense : sparse);

            using MatrixData whole = MatrixFile.Read(path, new());
            using IMatrixSource opened = Open(path);
            AssertSame(expected, whole);
            foreach (Axis axis in Enum.GetValues<Axis>())
            {
                long start = random.NextInt64(dense.Shape.Along(axis));
                long count = random.NextInt64(dense.Shape.Along(axis) - start + 1);
                using MatrixData wanted = dense.Read(axis, start, count), window = opened.Read(axis, start, count);
                AssertSame(Entries(wanted), window);
            }
        }
    }

    [Theory]
    [InlineData(3, 720_000, "npy")]
    [InlineData(3, 720_000, "csv")]
    [InlineData(720_000, 3, "mtx")]
    [InlineData(720_000, 3, "npz")]
    [InlineData(720_000, 6, "parquet")]
    public void A_source_of_many_windows_is_written_in_either_order(int rows, int columns, string extension)
    {
        DenseView view = DenseView.Allocate(Field.Real, rows, columns);
        for (long p = 0; p < view.Values.Length; p++)
            view.Values[p] = p % 1009;
        using DenseData dense = new(view);
        MatrixFile.Write(Folder["source.npy"], dense);
        using IMatrixSource source = Open(Folder["source.npy"]);
        MatrixFile.Write(Folder["a." + extension], source);

        using MatrixData read = MatrixFile.Read(Folder["a." + extension], new());
        DenseView copy = DenseView.Allocate(Field.Real, rows, columns);
        read.ToDense().CopyTo(copy);
        Assert.True(view.Values.Span().SequenceEqual(copy.Values.Span()));
    }

    [Theory]
    [InlineData("npy", true)]
    [InlineData("npy", false)]
    [InlineData("parquet", true)]
    [InlineData("parquet", false)]
    [InlineData("csv", true)]
    public void A_list_stays_a_list(string extension, bool flat)
    {
        using DenseData vector = new(DenseView.Allocate(Field.Real, 3, 1)) { IsFlat = flat };
        MatrixFile.Write(Folder["v." + extension], vector);
        using MatrixData read = MatrixFile.Read(Folder["v." + extension], new());
        Assert.Equal(vector.Shape, read.Shape);
    }

    [Fact]
    public void Csv_has_round_trip_digits_and_Pythons_complex_numbers()
    {
        using MatrixData matrix = MatrixFile.Read(Save("1.5-2j,0.1\n1e-20+1e300j,0.30000000000000004\n"), new());
        using MemoryStream stream = new();
        MatrixFile.Write(stream, FileFormat.Csv, matrix);
        string written = Encoding.ASCII.GetString(stream.ToArray());
        Assert.Equal("1.5-2j,0.1+0j\n1e-20+1e+300j,0.30000000000000004+0j\n", written);
    }

    [Fact]
    public void Every_format_can_go_to_a_stream_that_cannot_seek()
    {
        using MatrixData matrix = MatrixFile.Read(Save("1.5,0\n3,4\n"), new());
        foreach (FileFormat format in Enum.GetValues<FileFormat>())
        {
            using (GZipStream stream = new(File.Create(Folder["out"]), CompressionLevel.Fastest))
                MatrixFile.Write(stream, format, matrix);
            Assert.Equal("1.5 0; 3 4", Read(Folder["out"]));
        }
    }

    [Theory]
    [InlineData("matrix.parquet", "0.5 3000000000 -3 1E+19; -2 1 4 6")]
    [InlineData("plumb-version-1.parquet", "1+2j; -3.5")]
    public void Stored_Parquet_files_are_read(string name, string matrix) => Assert.Equal(matrix, Read(Fixture(name)));

    [Fact]
    public void A_truncated_Parquet_file_is_refused() =>
        Assert.Contains("truncated", Refusal(Save(File.ReadAllBytes(Fixture("matrix.parquet"))[..^20])));

    private static DenseData RandomMatrix(Random random, int rows, int columns, Field field)
    {
        DenseView view = DenseView.Allocate(field, rows, columns);
        for (long p = 0; p < view.Values.Length; p++)
            view.Values[p] = random.Next(3) == 0 ? 0 : RandomNumber(random);
        return new DenseData(view);
    }

    /// <summary>Half are of a usual size, and half of any.</summary>
    private static double RandomNumber(Random random)
    {
        double fraction = random.NextDouble() - 0.5;
        return Math.ScaleB(fraction, random.Next(2) == 0 ? 3 : random.Next(-1070, 1020));
    }
}
