using System.Globalization;
using System.Numerics;
using CsCheck;
using ParquetSharp;
using Plumb.Data;

namespace Plumb.Formats.Tests;

public sealed class ParquetTests : FileTest
{
    [Fact]
    public void Lists_of_one_length_are_spread_over_a_matrix_s_columns()
    {
        string path = Write("a", ("id", new[] { 7, 8 }), ("v", Lists([1, 2], [3, 4])), ("w", new[] { 5.5, 6.5 }));
        Assert.Equal("7 1 2 5.5; 8 3 4 6.5", Read(path));
        Assert.Equal("1 2; 3 4", Read(path, new() { DropColumns = ["id", "3"] }));
        Assert.Equal("7 5.5; 8 6.5", Read(path, new() { DropColumns = ["v"] }));
    }

    [Fact]
    public void Lists_that_span_batches_keep_their_rows()
    {
        int[][] rows = [.. Enumerable.Range(0, 70).Select(i => Enumerable.Range(i, 1500).ToArray())];
        Complex[,] expected = new Complex[70, 1501];
        for (int entry = 0; entry < expected.Length; entry++)
            expected[entry / 1501, entry % 1501] = (entry / 1501) + (entry % 1501);
        string path = Write("a", ("v", rows), ("last", Enumerable.Range(1500, 70).ToArray()));
        using IMatrixSource matrix = Open(path);
        AssertSame(expected, matrix);
    }

    [Fact]
    public void Lists_that_are_no_matrix_are_refused_by_row()
    {
        Assert.StartsWith("row 2, column 1 ('v') has 3 numbers where row 1", Refused(Lists([1, 2], [3, 4, 5], [6])));
        Assert.StartsWith("row 2, column 1 ('v') has 0 numbers", Refused(Lists([1], null)));
        Assert.StartsWith("row 1, column 1 ('v') has no numbers", Refused(Lists([], [1])));
        Assert.StartsWith("the value at row 2, column 1 ('v') is missing", Refused(Lists([1, 2], [null, 4])));
        Assert.Contains("lists of other things", Refused(new[] { new[] { "a" } }));
        Assert.Contains("lists of lists", Refused(new[] { Lists([1]) }));

        string Refused(Array lists) => Refusal(Write("a", ("v", lists)));
    }

    /// <summary>The fixture has Spark's layout, with a dense vector, a sparse one and one of zeros.</summary>
    [Fact]
    public void Spark_s_vectors_are_a_matrix_s_rows_and_can_be_left_out_of_a_table()
    {
        string path = Fixture("spark-vectors.parquet");
        Assert.Equal("1 1.5 2 3; 2 0 5 -6; 3 0 0 0", Read(path));
        Assert.Contains("vectors; leave it out with --exclude", MessageOf(() => TableFile.Read(path, new(), new())));
        Assert.Equal("y", Assert.Single(TableFile.Read(path, new(), new() { Excluded = ["features"] }).Columns).Name);
    }

    [Fact]
    public void An_index_is_known_by_its_name_alone()
    {
        string path = Write(
            "a", ("x", new[] { 1.5 }), ("__index_level_0__", new[] { 7 }), ("__index_level_1__", new[] { 8 }));
        Assert.Equal("1.5", Read(path));
        Assert.Contains("--index-column no", Assert.Single(Notes));
        Assert.Equal("1.5 7 8", Read(path, new() { IndexColumn = false }));
        Assert.Equal("1.5", Read(path, new() { IndexColumn = true }));
    }

    [Fact]
    public void Metadata_with_a_repeated_key_or_with_Python_s_NaN_is_read()
    {
        Dictionary<string, string> metadata = new()
        {
            ["pandas"] = """{"index_columns": ["id"], "attributes": {"scale": NaN}}""",
            ["key-1"] = "a",
            ["key-2"] = "b",
        };
        byte[] bytes = File.ReadAllBytes(Write("a", metadata, ("x", new[] { 1.5 }), ("id", new[] { 7 })));
        "key-1"u8.CopyTo(bytes.AsSpan(bytes.IndexOf("key-2"u8)));
        Assert.Equal("1.5", Read(Save(bytes)));
    }

    [Theory]
    [InlineData("timedelta64[s]")]
    [InlineData("period[M]")]
    public void Durations_and_periods_from_pandas_are_told_with_their_unit(string type)
    {
        Dictionary<string, string> metadata = new()
        {
            ["pandas"] = $$"""{"index_columns": [], "columns": [{"field_name": "t", "numpy_type": "{{type}}"}]}""",
        };
        string path = Write("a", metadata, ("x", new[] { 1.5 }), ("t", new[] { 600L }));

        Assert.Equal("1.5", Read(path, new() { DropColumns = ["t"] }));
        Assert.Empty(Notes);
        Assert.Equal("1.5 600", Read(path));
        TableFile.Read(path, Listening(), new());
        Assert.Equal(2, Notes.Count);
        Assert.All(Notes, note => Assert.Contains($"read 't', of pandas' type '{type}', as a count", note));
    }

    [Fact]
    public void A_complex_column_is_dropped_whole()
    {
        using MatrixData matrix = MatrixFile.Read(Save("1+2j,3+4j,5+6j"), new());
        MatrixFile.Write(Folder["z.parquet"], matrix);
        Assert.Equal("3+4j", Read(Folder["z.parquet"], new() { DropColumns = ["x1", "3"] }));
    }

    [Fact]
    public void A_key_that_the_file_holds_too_can_be_dropped()
    {
        Directory.CreateDirectory(Folder["t/site=a"]);
        Write("t/site=a/0", ("site", new[] { "a" }), ("x", new[] { 1.5 }));
        Assert.Equal("1.5", Read(Folder["t"], new() { DropColumns = ["site"] }));
    }

    [Theory]
    [InlineData("a", "b")]
    [InlineData("b", "a")]
    public void A_part_in_which_a_column_of_text_is_all_null_may_call_it_numbers(string words, string nulls)
    {
        Write(words, ("g", new[] { "p", "q" }));
        Write(nulls, ("g", new int?[] { null }));
        TableColumn column = TableFile.Read(Folder.Root, new(), new()).Find("g");
        Assert.Equal(words == "a" ? [0, 1, -1] : [-1, 0, 1], ((CategoricalColumn)column).Codes.Span().ToArray());

        Write(nulls, ("g", new int?[] { null, 1 }));
        Assert.Contains("numbers in one shard and text", MessageOf(() => TableFile.Read(Folder.Root, new(), new())));
    }

    [Fact]
    public void Every_flipped_bit_in_a_page_of_Plumb_s_own_is_refused()
    {
        using MatrixData matrix = MatrixFile.Read(Save("0.1234567\n-7.654321"), new());
        MatrixFile.Write(Folder["a.parquet"], matrix);
        byte[] bytes = File.ReadAllBytes(Folder["a.parquet"]);
        int page = bytes.IndexOf([.. BitConverter.GetBytes(0.1234567), .. BitConverter.GetBytes(-7.654321)]);
        for (int bit = 0; bit < 128; bit++)
        {
            byte[] damaged = [.. bytes];
            damaged[page + (bit / 8)] ^= (byte)(1 << (bit % 8));
            Assert.EndsWith("column 'x1', rows 1 to 2: a page does not match its checksum", Refusal(Save(damaged)));
        }
    }

    [Fact]
    public void A_footer_that_declares_an_endless_list_is_refused()
    {
        const string Bytes =
            "UEFSMRUCGTw1ABgNZHVja2RiX3NjaGVtYRUEABUKJQIYAXgAFQolAhgBeQAWABkMKChEdWNrREIgdmVyc2lvbgAYDWR1Y2tkIHYx"
            + "LjUuNiAoYnU5OTk5OTk5OTk5OTk5OTk5OTk5OWlsZCAwNjljYzlmOWI1KRksHAAAHAAAAF8AAABQQVIx";
        Assert.Contains("damaged", Refusal(Save(Convert.FromBase64String(Bytes))));
    }

    [Fact]
    public void A_schema_deep_enough_to_overflow_the_stack_is_refused()
    {
        // In Thrift's compact form: a list of 2^18 elements, all but the last a group with one child.
        byte[] group = Convert.FromHexString("3500180161150200");
        byte[] footer =
        [
            .. Convert.FromHexString("150219FC808010"),
            .. Enumerable.Repeat(group, (1 << 18) - 1).SelectMany(bytes => bytes),
            .. Convert.FromHexString("150A250018017800" + "1600190C00"),
        ];
        string path = Save([.. "PAR1"u8, .. footer, .. BitConverter.GetBytes(footer.Length), .. "PAR1"u8]);
        Assert.Contains("nested more deeply", Refusal(path));
    }

    [Fact]
    public void An_encrypted_file_is_called_so() =>
        Assert.Contains("encrypted Parquet", Refusal(Save([.. "PARE"u8, 0x30, 0, 0, 0, 0xC5, .. "PARE"u8])));

    [Fact]
    public void A_stream_s_own_refusal_reaches_the_caller()
    {
        using MatrixData matrix = MatrixFile.Read(Save(string.Join('\n', Enumerable.Range(0, 99_999))), new());
        using MemoryStream small = new(new byte[100]);
        Assert.Throws<NotSupportedException>(() => MatrixFile.Write(small, FileFormat.Parquet, matrix));
    }

    [Fact]
    public void A_decimal_of_any_width_becomes_the_nearest_double() => Gen.Select(Gen.Byte.Array[1, 32], Gen.Int[0, 76])
        .Sample(
            (bytes, scale) =>
            {
                // The double is m·2^e, and no neighbour is nearer if |digits − m·2^e·10^scale| ≤ 2^e·10^scale / 2.
                BigInteger digits = new(bytes, isBigEndian: true);
                double read = ScaledInteger.ToDouble(bytes, scale);
                int e = read == 0 ? -1074 : Math.ILogB(read) - 52;
                BigInteger unit = BigInteger.Pow(10, scale) << (e + 1074);
                BigInteger error = (digits << 1074) - (new BigInteger(Math.ScaleB(read, -e)) * unit);
                return 2 * BigInteger.Abs(error) <= unit;
            },
            seed: "0000000000011",
            iter: 2000,
            threads: 1);

    [Theory]
    [InlineData(0, 3, "1970-01-01")]
    [InlineData(-1, 9, "1969-12-31 23:59:59.999999999")]
    [InlineData(253_402_300_800_000, 3, "10000-01-01")]
    [InlineData(long.MaxValue, 6, "294247-01-10 04:00:54.775807")]
    public void A_timestamp_is_spelled_whatever_its_year(long units, int scale, string text) =>
        Assert.Equal(text, ParquetTimes.Timestamp(units, scale));

    [Fact]
    public void A_time_of_day_is_a_number_whose_unit_is_told()
    {
        TimeSpan[] times = [TimeSpan.Parse("00:01:00", CultureInfo.InvariantCulture)];
        Assert.Equal("60000000", Read(Write("a", ("t", times))));
        Assert.Contains("microseconds since midnight", Assert.Single(Notes));
    }

    private static float?[]?[] Lists(params float?[]?[] rows) => rows;

    private string Write(string name, params (string Name, Array Values)[] columns) => Write(name, [], columns);

    private string Write(string name, Dictionary<string, string> metadata, params (string Name, Array Values)[] columns)
    {
        Column[] schema = [.. columns.Select(one => new Column(one.Values.GetType().GetElementType(), one.Name))];
        using ParquetFileWriter writer = new(Folder[name], schema, keyValueMetadata: metadata);
        using RowGroupWriter rowGroup = writer.AppendRowGroup();
        foreach ((_, Array values) in columns)
        {
            using LogicalColumnWriter column = rowGroup.NextColumn().LogicalWriter();
            ((dynamic)column).WriteBatch((dynamic)values);
        }

        writer.Close();
        return Folder[name];
    }
}
