using System.IO.Compression;
using System.Text;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats.Tests;

/// <summary>The fixtures were written by NumPy 1.24 and SciPy 1.10.</summary>
public sealed class NumPyTests : FileTest
{
    [Theory]
    [InlineData("float64.npy")]
    [InlineData("big-endian-fortran.npy")]
    [InlineData("csr.npz")]
    [InlineData("csc.npz")]
    [InlineData("coo.npz")]
    [InlineData("dense.npz")]
    public void What_Python_wrote_is_read_by_its_content_also_gzipped(string name)
    {
        byte[] bytes = File.ReadAllBytes(Fixture(name));
        Assert.Equal("1 0 3; 0 5 100", Read(Save(bytes)));
        Assert.Equal("1 0 3; 0 5 100", Read(Save(Gzip(bytes), "packed")));
    }

    [Fact]
    public void A_complex_sparse_matrix_is_read() =>
        Assert.Equal("1-2j 0 3-6j; 0 5-10j 100-200j", Read(Fixture("complex.npz")));

    [Fact]
    public void An_array_is_written_with_the_bytes_that_NumPy_writes()
    {
        using MatrixData matrix = MatrixFile.Read(Fixture("big-endian-fortran.npy"), new());
        MatrixFile.Write(Folder["a.npy"], matrix);
        Assert.Equal(File.ReadAllBytes(Fixture("float64.npy")), File.ReadAllBytes(Folder["a.npy"]));
    }

    [Theory]
    [InlineData("|b1", "01", "1")]
    [InlineData("|i1", "FE", "-2")]
    [InlineData("|u1", "FE", "254")]
    [InlineData("<i2", "FEFF", "-2")]
    [InlineData(">u2", "FFFE", "65534")]
    [InlineData(">i4", "FFFFFFFE", "-2")]
    [InlineData("<u4", "005ED0B2", "3000000000")]
    [InlineData("<i8", "FEFFFFFFFFFFFFFF", "-2")]
    [InlineData(">u8", "8AC7230489E80000", "1E+19")]
    [InlineData("<f2", "003E", "1.5")]
    [InlineData(">f4", "3FC00000", "1.5")]
    [InlineData(">c8", "3FC00000C0000000", "1.5-2j")]
    [InlineData(">c16", "3FF8000000000000C000000000000000", "1.5-2j")]
    public void Every_numeric_type_is_read(string type, string hex, string value) =>
        Assert.Equal(value, Read(Save(Npy(type, "1,", Convert.FromHexString(hex)))));

    [Theory]
    [InlineData("<f8", "1000000000, 1000000", "truncated")]
    [InlineData("<f8", "4294967296, 4294967296", "truncated")]
    [InlineData("<f8", "3,", "truncated")]
    [InlineData("<f8", "-1, 2", "'-1' is not a size")]
    [InlineData("<f8", "0, 2", "empty")]
    [InlineData("<f8", "1, 1, 2", "3 dimensions")]
    [InlineData("|O", "2,", "not a number")]
    [InlineData("<U1", "2,", "not a number")]
    [InlineData("<M8[ns]", "2,", "not a number")]
    public void It_refuses(string type, string shape, string message) =>
        Assert.Contains(message, Refusal(Save(Npy(type, shape, new byte[16]))));

    [Theory]
    [InlineData("two-arrays.npz", "'A.npy', 'b.npy'")]
    [InlineData("dia.npz", ".tocsr()")]
    public void Other_archives_are_explained(string name, string message) =>
        Assert.Contains(message, Refusal(Fixture(name)));

    [Theory]
    [InlineData(new byte[] { 0, 2, 3 }, new byte[] { 1, 1, 0 }, "0 3; 4 0")]
    [InlineData(new byte[] { 0, 2, 3 }, new byte[] { 1, 2, 0 }, "array 'indices': it holds 2, outside 0 to 1")]
    [InlineData(new byte[] { 0, 2, 1 }, new byte[] { 1, 0, 0 }, "array 'indptr': it holds 1, outside 2 to 3")]
    [InlineData(
        new byte[] { 0, 2 },
        new byte[] { 1, 0, 0 },
        "the lengths of 'indptr' (2) and 'indices' (3) should be 3 and 3")]
    public void Compressed_arrays_are_checked_and_duplicates_summed(byte[] starts, byte[] indices, string outcome)
    {
        (string Name, byte[] Values)[] arrays =
        [
            ("format", "csr"u8.ToArray()),
            ("shape", [2, 2]),
            ("data", [1, 2, 4]),
            ("indptr", starts),
            ("indices", indices),
        ];
        using (ZipArchive archive = ZipFile.Open(Folder["a"], ZipArchiveMode.Create))
        {
            foreach ((string name, byte[] values) in arrays)
            {
                using Stream entry = archive.CreateEntry(name + ".npy").Open();
                entry.Write(name == "format" ? Npy("|S3", "", values) : Npy("|u1", $"{values.Length},", values));
            }
        }

        Assert.Equal(outcome, outcome.Contains(';') ? Read(Folder["a"]) : Refusal(Folder["a"]));
    }

    [Fact]
    public void A_changed_byte_in_an_archive_is_noticed()
    {
        byte[] bytes = File.ReadAllBytes(Fixture("complex.npz"));
        bytes[bytes.AsSpan().IndexOf(BitConverter.GetBytes(100.0)) + 5] ^= 1;
        Assert.Contains("checksum", Refusal(Save(bytes)));
    }

    [Fact]
    public void Doubles_are_mapped_and_not_copied()
    {
        string path = Save(Npy("<f8", "2,", new byte[16]));
        using MatrixData matrix = MatrixFile.Read(path, new());
        using (FileStream file = new(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite))
        {
            file.Seek(-8, SeekOrigin.End);
            file.Write(BitConverter.GetBytes(7.0));
        }

        Assert.Equal("0; 7", Show(matrix));
        Assert.True(matrix.Shape.IsFlat);
    }

    [Fact]
    public void Slices_fill_a_file_in_any_order_and_layout()
    {
        string path = Folder["a.npy"];
        NpySlices.Create(path, new MatrixShape(3, 2, Field.Real, MatrixKind.Dense, 6));
        NpySlices.Write(path, 1, DenseView.RowMajor(LongArray.Copy<double>([3, 5, 4, 6]), Field.Real, 2, 2));
        NpySlices.Write(path, 0, DenseView.ColumnMajor(LongArray.Copy<double>([1, 2]), Field.Real, 2, 1));
        Assert.Throws<InvalidInputException>(() => NpySlices.Write(path, 2, DenseView.Allocate(Field.Real, 2, 2)));
        Assert.Equal("1 2; 3 4; 5 6", Read(path));
    }

    private static byte[] Npy(string type, string shape, byte[] data)
    {
        string header = $"{{'descr': '{type}', 'fortran_order': False, 'shape': ({shape}), }}".PadRight(117) + "\n";
        return [0x93, .. "NUMPY"u8, 1, 0, 118, 0, .. Encoding.ASCII.GetBytes(header), .. data];
    }
}
