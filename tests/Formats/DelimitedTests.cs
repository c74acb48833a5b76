using System.Numerics;
using System.Text;
using Plumb.Data;

namespace Plumb.Formats.Tests;

public sealed class DelimitedTests : FileTest
{
    private const string Clean = "1.5 2000.25; -3 4";

    [Theory]
    [InlineData("1.5,2000.25\n-3,4")]
    [InlineData("\uFEFF1.5,2000.25\r\n-3,4\r\n\r\n\x1A")]
    [InlineData("1.5,2000.25\r-3,4\r")]
    [InlineData("1.5, 2000.25,\n   \n,,\n-3, 4,\n\"\",\"\"\n")]
    [InlineData("\"1.5\",\"2,000.25\"\n\"-3\",\"4\"\n")]
    [InlineData("1,5;2000,25\n-3;4\n")]
    [InlineData("1,5;2.000,25\n-3;4\n")]
    [InlineData("1,5\t2\u00A0000,25\n-3\t4\n")]
    [InlineData("1.5;2'000.25\n-3;4\n")]
    [InlineData("\"1,5\",\"2000,25\"\n-3,4\n")]
    [InlineData("1,5 2000,25\n-3 4\n")]
    [InlineData("   1.5D+00  2.00025d3 \n\t-3.      4\n")]
    [InlineData("1.5|2000.25\n-3|4\n")]
    [InlineData("１.５,\"$2,000.25\"\n\u22123,+4\n")]
    [InlineData("1.5,2000.25\n(3),4\n")]
    [InlineData("1.5,2000.25\n3-,4\n")]
    [InlineData("a,b\n1.5,2000.25\n-3,4\n")]
    [InlineData("first value;second, or last\n1,5;2000,25\n-3;4\n")]
    [InlineData("\"two\nlines\",b\n1.5,2000.25\n-3,4\n")]
    [InlineData("sep=;\na;b\n1.5;2000.25\n-3;4\n")]
    [InlineData("# a \"b\n1.5 2000.25\n# 9 9\n-3 4\n")]
    [InlineData("#a b c\n1.5 2000.25\n-3 4\n")]
    [InlineData("1.5 2000.25\n-3 4 # the last\n")]
    [InlineData("% from MATLAB\n1.5 2000.25\n-3 4\n")]
    [InlineData("```csv\n1.5,2000.25\n-3,4\n```\n")]
    [InlineData("Results of 2024\n\n1.5,2000.25\n-3,4\n")]
    [InlineData("Results,\n,\na,b\n(kg),(m)\n1.5,2000.25\n-3,4\n")]
    [InlineData("Run 7 of the spring trial\nx y\n1.5 2000.25\n-3 4\n")]
    [InlineData(",0,1\n0,1.5,2000.25\n1,-3,4\n")]
    [InlineData("Unnamed: 0,a,b\n7,1.5,2000.25\n9,-3,4\n")]
    [InlineData("\"\",\"V1\",\"V2\"\n\"1\",1.5,2000.25\n\"2\",-3,4\n")]
    [InlineData("\"V1\" \"V2\"\n\"1\" 1.5 2000.25\n\"2\" -3 4\n")]
    [InlineData("name,a,b\nfirst,1.5,2000.25\nsecond,-3,4\n")]
    [InlineData(",a,b\n,1.5,2000.25\n,-3,4\n")]
    [InlineData(",1.5,2000.25\n,-3,4\n")]
    public void However_it_was_saved_it_is_the_same_matrix(string text) => Assert.Equal(Clean, Read(Save(text)));

    [Theory]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    [InlineData("latin1", false)]
    public void Encodings_are_told_from_the_bytes(string name, bool marked)
    {
        Encoding encoding = Encoding.GetEncoding(name);
        byte[] text = encoding.GetBytes("größe\tb\r\n1,5\t2\u00A0000,25\r\n-3\t4\r\n");
        byte[] bytes = marked ? [.. encoding.GetPreamble(), .. text] : text;
        Assert.Equal(Clean, Read(Save(bytes)));
        Assert.Equal(Clean, Read(Save(Gzip(bytes))));
    }

    [Theory]
    [InlineData("1,2\n3,4\n", "1 2; 3 4")]
    [InlineData("1 234\n5 678\n", "1 234; 5 678")]
    [InlineData("0,1,2\n3,4,5\n", "0 1 2; 3 4 5")]
    [InlineData("0,2", "0 2")]
    [InlineData("7", "7")]
    [InlineData("y\n1\n2\n", "1; 2")]
    [InlineData("Prices\n\ny\n1\n2\n", "1; 2")]
    [InlineData("\"1,5\"\n\"2,25\"\n", "1.5; 2.25")]
    [InlineData("Prices\n\"\"\n1\n2\n", "1; 2")]
    [InlineData("Prices\n\"\"\ny\n1\n2\n", "1; 2")]
    [InlineData("1.234\t2.345\n", "1.234 2.345")]
    [InlineData("a,b\nTrue,FALSE\n", "1 0")]
    [InlineData("i,j\n1,2j\n(1e-2-3e+1j),1 + 2im\n1+-2i,-1\n", "1 0+2j; 0.01-30j 1+2j; 1-2j -1")]
    [InlineData(
        "0,1,2\n1.0,1.0,1.0\n1.0,1.0,1.0\n1.0,1.0,1.0\n1.0,1.0,1.0\n1.0,1.0,2.0\n",
        "1 1 1; 1 1 1; 1 1 1; 1 1 1; 1 1 2")]
    public void It_reads(string text, string matrix) => Assert.Equal(matrix, Read(Save(text)));

    [Theory]
    [InlineData("", "the file is empty")]
    [InlineData("\n \n# nothing\n", "no numbers")]
    [InlineData("a,b\n", "no rows of numbers")]
    [InlineData("a,b\n1,2\n\n3,nan\n", "line 4, column 2: 'nan' at row 2, column 2 is not finite")]
    [InlineData("inf\n1\n", "line 1, column 1: 'inf' at row 1, column 1 is not finite")]
    [InlineData("NA,NA\n1,2\n", "line 1, column 1: 'NA' at row 1, column 1 is a missing value")]
    [InlineData("1.5x\n2\n", "line 1, column 1: '1.5x'")]
    [InlineData("about 1.5\n2\n3\n", "line 1, column 1: 'about 1.5'")]
    [InlineData("a,b\n1,x\n2,y\n", "plumb regress takes tables with text")]
    [InlineData("abc,2\n3,4\n", "--header yes")]
    [InlineData("abc,2,3\n3,4,5\n6,7,8\n", "line 1, column 1: 'abc'")]
    [InlineData("1,,3\n4,5,6\n", "line 1, column 2: the cell at row 1, column 2 is empty")]
    [InlineData("1\t\t3\n4\t5\t\n", "line 1, column 2")]
    [InlineData("y\n1.5\n\"\"\n2.5\n", "line 3, column 1")]
    [InlineData("1,2,3\n4,5\n", "line 2: the row has 2 columns where others have 3")]
    [InlineData("1,2\n3,4,5\n6,7,8\n", "line 1: the row has 2 columns where others have 3")]
    [InlineData("1 2\n3 4\n5 6 7\n", "line 3: the row has 3 columns where others have 2")]
    [InlineData("1.5\n2.5 3\n4\n", "line 2")]
    [InlineData("1\n2 345\n4\n", "line 2")]
    [InlineData("1,2\n3,4\n5 678,9\n", "line 3")]
    [InlineData("1,2\n\"3,4\n5,6\n", "line 2: a quote is never closed")]
    [InlineData("x,y\n1,5,2,5\n3,5,4,5\n", "the header has 2 names, but the rows below it have 4 cells")]
    [InlineData("1,234;5\n", "--decimal")]
    [InlineData("1.234;5\n", "--decimal")]
    [InlineData("1,5;2.5\n3,5;4,5\n", "--decimal")]
    [InlineData("1,5\n2\n3,25\n", "--decimal ,")]
    [InlineData("1,5\n2,05\n", "--decimal ,")]
    [InlineData("1 000,5\n2 345,5\n", "--delimiter ';' for one")]
    [InlineData("1,234.5\n2,000.5\n", "line 2: '2,000.5' may be one number or 2 columns")]
    [InlineData("y\n1,5\n2,5\n", "--decimal ,")]
    [InlineData("0,1,2\n0.5,1.5,2.5\n", "--header no or --header yes")]
    [InlineData("1,2\n12%,3\n", "'12%'")]
    [InlineData("\u0001\u0002\u0003\u0004 1", "neither text")]
    [InlineData("MATLAB 5.0 MAT-file", "a MATLAB file")]
    public void It_refuses(string text, string message) => Assert.Contains(message, Refusal(Save(text)));

    [Fact]
    public void Options_settle_what_is_ambiguous()
    {
        Assert.Equal("1.234 5", Read(Save("1,234;5\n"), new() { DecimalMark = "," }));
        Assert.Equal("1234 5", Read(Save("1,234;5\n"), new() { DecimalMark = "." }));
        Assert.Equal("1.5; 2; 3.05", Read(Save("1,5\n2\n3,05\n"), new() { DecimalMark = "," }));
        Assert.Equal("1000.5; 2345.5", Read(Save("1 000,5\n2 345,5\n"), new() { Delimiter = ";" }));
        Assert.Equal("1 5; 2 5", Read(Save("1,5\n2,05\n"), new() { Delimiter = "," }));
        Assert.Equal("1 2", Read(Save("2019,2020\n1,2\n"), new() { Header = true }));
        Assert.Equal("0 1 2; 0.5 1.5 2.5", Read(Save("0,1,2\n0.5,1.5,2.5\n"), new() { Header = false }));
        Assert.Equal("1 2", Read(Save("3 4 5\n\"\na:b\n1:2\n"), new() { SkipLines = 2, Delimiter = ":" }));
        Assert.Equal("2; 4", Read(Save("1,2\n3,4\n"), new() { IndexColumn = true }));
        Assert.Equal("1 2", Read(Save(",b\n1,2\n"), new() { IndexColumn = false }));
        Assert.Empty(Notes);
    }

    [Theory]
    [InlineData(",a\n0,1.5\n", "left out column 1 as an index")]
    [InlineData("Report\n\na,b\n1,2\n", "skipped line 1 above the table ('Report')")]
    [InlineData("1,5\n2,2513\n", "read '1,5' as 2 columns")]
    [InlineData("\"1,234\",5\n", "was read as thousands")]
    public void What_was_left_out_or_assumed_is_noted(string text, string note)
    {
        Read(Save(text));
        Assert.Contains(note, Assert.Single(Notes));
    }

    [Fact]
    public void Pairs_of_digits_are_noted_where_one_column_is_likelier()
    {
        Assert.Equal("1 5; 2 5", Read(Save("1,5\n2,5\n")));
        Assert.Empty(Notes);
        Assert.Equal("1 5; 2 5", Read(Folder["data"], new() { HoldsVectors = true }));
        Assert.Contains("--decimal ,", Assert.Single(Notes));
    }

    [Theory]
    [InlineData("\n", 60_000, 5)]
    [InlineData("\r", 60_000, 5)]
    [InlineData("\r\n", 3, 200_000)]
    public void Rows_keep_their_order_across_chunks_and_a_late_complex_cell_is_kept(string end, int rows, int columns)
    {
        Complex[,] expected = new Complex[rows, columns];
        StringBuilder text = new();
        for (int i = 0; i < rows; i++)
        {
            for (int j = 0; j < columns; j++)
            {
                bool isComplex = i == rows / 2 && j == 1;
                expected[i, j] = new Complex((i * 8.0) + j + 0.5, isComplex ? 3 : 0);
                text.Append(Show(expected[i, j])).Append(j < columns - 1 ? "," : end);
            }
        }

        using MatrixData matrix = MatrixFile.Read(Save(text.ToString()), new() { Threads = 4 });
        using IMatrixSource opened = Open(Save(Gzip(File.ReadAllBytes(Folder["data"])), "packed"));
        AssertSame(expected, matrix);
        AssertSame(expected, opened);
    }

    [Fact]
    public void The_first_fault_in_the_file_is_the_one_reported()
    {
        string path = Save("a,b\r\n" + Repeat("1.5,2.25\r\n", 199_999) + Repeat("1.5,oops\r\n", 100_001));
        string message = Refusal(path, new() { Threads = 4 });
        Assert.StartsWith("line 200001, column 2: 'oops' at row 200000, column 2", message);
    }

    [Fact]
    public void A_late_comma_is_not_guessed_at() =>
        Assert.Contains("--decimal", Refusal(Save(Repeat("1;2\n", 200_000) + "1,234;5\n")));

    [Fact]
    public void Truncated_gzip_is_refused_wherever_it_ends()
    {
        string text = string.Concat(Enumerable.Range(0, 300).Select(row => $"{row}\n"));
        byte[] packed = Gzip(Encoding.ASCII.GetBytes(text));
        for (int length = 2; length < packed.Length; length += length < packed.Length - 16 ? 7 : 1)
            Assert.Contains("truncated", Refusal(Save(packed[..length])));
    }

    [Fact]
    public void Gzip_members_are_read_one_after_another() =>
        Assert.Equal("1; 2", Read(Save([.. Gzip("1\n"u8.ToArray()), .. Gzip("2\n"u8.ToArray())])));

    [Fact]
    public void A_decompression_bomb_is_stopped_near_the_limit()
    {
        byte[] member = Gzip(new byte[1 << 24]);
        MemoryStream members = new([.. Enumerable.Repeat(member, 1000).SelectMany(bytes => bytes)]);
        using GunzipStream bomb = new(new PeekStream(members), ReadContext.Named("bomb"));
        Assert.Contains("more than the limit", MessageOf(() => bomb.CopyTo(Stream.Null)));
    }

    [Fact]
    public void An_endless_line_is_refused()
    {
        byte[] member = Gzip(Encoding.ASCII.GetBytes(new string('1', 1 << 24)));
        string path = Save([.. Enumerable.Repeat(member, 17).SelectMany(bytes => bytes)]);
        Assert.Contains("longer than the limit of 256 MiB", MessageOf(() => MatrixFile.Read(path, new())));
    }
}
