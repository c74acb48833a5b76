using System.IO.Compression;
using System.Text;
using Plumb.Data;

namespace Plumb.Formats.Tests;

/// <summary>
/// Damages good files at random. Each must give a sound result or a one-line refusal, the same way whether read
/// whole or opened. PLUMB_FUZZ_CASES sets the count for each sample, and PLUMB_FUZZ_SEED the first seed.
/// </summary>
public sealed class FuzzTests : FileTest
{
    private static readonly string[] Splices =
    [
        "\n", "\r", "\r\n", " ", "\t", ",", ";", "\"", "\"\"", "#", "# ", "%", ":", ".", "-", "e", "j", "(", ")", "'",
        "0", "1", "-1", "x", "\0", "é", "\uFEFF", "\u00A0", "NA", "nan",
        "1e999", "1,234", "65536", "2147483647", "4294967296", "9223372036854775807", "99999999999999999999",
        "qid:", "sep=;\n", "```", "symmetric", "complex", "pattern", "True", "$",
    ];

    private static readonly ReadOptions[] Options =
    [
        new(), new(), new(), new(),
        new() { Header = true },
        new() { Header = false },
        new() { DecimalMark = "," },
        new() { Delimiter = "space" },
        new() { Delimiter = "," },
        new() { SkipLines = 1 },
        new() { IndexColumn = true },
        new() { Encoding = "utf-8" },
        new() { IndexBase = 1 },
        new() { HeaderRows = 2 },
        new() { SkipFooter = 1 },
        new() { Comments = true },
        new() { Comments = false },
        new() { Missing = ["x", "1"] },
        new() { DropColumns = ["2"] },
    ];

    /// <summary>Columns of the Parquet samples that a table may refuse even when they are sound.</summary>
    private static readonly string[] NotInTables = ["uint32", "int32", "list", "record", "map", "interval", "features"];

    [Theory]
    [InlineData("1.5,2,3\n4,5e-3,6\n7,8,1+2j\n")]
    [InlineData("1\n2.5\n3\n")]
    [InlineData("Title;;\n\n;y;g\n0;1.000,5;\"a;\n\"\"b\"\n1;NA;c\n2;(3);c\n")]
    [InlineData("# note\n\"a\" \"b\"\n\"1\"  1.0D+00\t2\n\"2\"  3 4\n")]
    [InlineData("g,x,y\nWho?,kg,m\n# 1,1D2,:,\nb,\"1,2\",3,\nTotal,4,5,\n\nSource: a, b\n")]
    [InlineData("+1 1:0.5 3:2 # c\n-1 qid:2 0:1\n3\n")]
    [InlineData("%%MatrixMarket matrix coordinate real general\n% c\n3 2 3\n1 1 1.5\n3 2 2\n1 1 4\n")]
    [InlineData("%%MatrixMarket matrix coordinate complex hermitian\n2 2 2\n1 1 1 0\n2 1 2 3\n")]
    [InlineData("%%MatrixMarket matrix array real skew-symmetric\n3 3\n1\n2\n3\n")]
    [InlineData("%%MatrixMarket vector coordinate pattern general\n3 2\n1\n3\n")]
    public void Damaged_text(string sample) => Run(random =>
    {
        byte[] bytes = Damage(Encoding.UTF8.GetBytes(sample), random);
        return random.Next(20) switch
        {
            0 => Damage(Gzip(bytes), random),
            1 => Damage([0xFF, 0xFE, .. Encoding.Unicode.GetBytes(sample)], random),
            _ => bytes,
        };
    });

    [Theory]
    [InlineData("float64.npy")]
    [InlineData("big-endian-fortran.npy")]
    [InlineData("complex.npz")]
    [InlineData("matrix.parquet")]
    [InlineData("table.parquet")]
    public void Damaged_binary_files(string fixture)
    {
        byte[] sample = File.ReadAllBytes(Fixture(fixture));
        Run(random => Damage(sample, random));
    }

    /// <summary>Bytes change in place, so that offsets stay right and the damage reaches the native decoders.</summary>
    [Theory]
    [InlineData("table.parquet")]
    [InlineData("spark-vectors.parquet")]
    [InlineData("writers/arrow-rs.v1.lz4.plain.parquet")]
    [InlineData("writers/arrow-rs.v2.none.delta.parquet")]
    [InlineData("writers/arrow-rs.v2.brotli.split.parquet")]
    [InlineData("writers/duckdb.v1.snappy.dictionary.parquet")]
    [InlineData("writers/duckdb.v2.none.direct.parquet")]
    public void Damaged_pages_and_footers_of_Parquet(string fixture)
    {
        byte[] sample = File.ReadAllBytes(Fixture(fixture));
        string[] unreadable = [.. ParquetColumns(Fixture(fixture)).Intersect(NotInTables)];
        Run(random => Overwrite(sample, random), unreadable);
    }

    [Theory]
    [InlineData("csr.npz")]
    [InlineData("coo.npz")]
    [InlineData("dense.npz")]
    public void Damaged_arrays_in_a_sound_archive(string fixture)
    {
        byte[] sample = File.ReadAllBytes(Fixture(fixture));
        Run(random =>
        {
            using MemoryStream bytes = new(), content = new();
            bytes.Write(sample);
            using (ZipArchive archive = new(bytes, ZipArchiveMode.Update))
            {
                using Stream entry = archive.Entries[random.Next(archive.Entries.Count)].Open();
                entry.CopyTo(content);
                entry.SetLength(0);
                entry.Write(Damage(content.ToArray(), random));
            }

            return bytes.ToArray();
        });
    }

    private static int Setting(string name, int otherwise) =>
        int.TryParse(Environment.GetEnvironmentVariable(name), out int value) ? value : otherwise;

    private static byte[] Damage(byte[] sample, Random random)
    {
        List<byte> bytes = [.. sample];
        for (int edits = 1 + random.Next(random.Next(1, 7)); edits > 0 && bytes.Count > 0; edits--)
        {
            int at = random.Next(bytes.Count), length = Math.Min(bytes.Count - at, random.Next(1, 9));
            switch (random.Next(12))
            {
                case 0: bytes.RemoveRange(at, bytes.Count - at); break;
                case 1: bytes.InsertRange(random.Next(bytes.Count), bytes[at..(at + length)]); break;
                case 2 or 3: bytes.RemoveRange(at, length); break;
                case 4 or 5: bytes[at] = (byte)random.Next(256); break;
                case 6 or 7: bytes[at] ^= (byte)(1 << random.Next(8)); break;
                default: bytes.InsertRange(at, Encoding.UTF8.GetBytes(Splices[random.Next(Splices.Length)])); break;
            }
        }

        return [.. bytes];
    }

    private static byte[] Overwrite(byte[] sample, Random random)
    {
        byte[] bytes = [.. sample];
        for (int edits = 1 + random.Next(random.Next(1, 7)); edits > 0; edits--)
        {
            int at = random.Next(bytes.Length);
            int length = Math.Min(bytes.Length - at, random.Next(1, 6));
            switch (random.Next(4))
            {
                case 0: bytes[at] = (byte)random.Next(256); break;
                case 1: bytes.AsSpan(at, length).Fill(random.GetItems<byte>([0, 0x7F, 0xFF], 1)[0]); break;
                default: bytes[at] ^= (byte)(1 << random.Next(8)); break;
            }
        }

        return bytes;
    }

    private static string Outcome(Func<string> read)
    {
        try
        {
            return read();
        }
        catch (InvalidInputException exception)
        {
            Assert.DoesNotContain(exception.Message, char.IsControl);
            return exception.Message;
        }
    }

    private static string Inspect(IMatrixSource matrix)
    {
        using (matrix)
        {
            Assert.True(matrix.Shape is { Rows: > 0, Columns: > 0 });
            if (Math.Max(matrix.Shape.Rows, matrix.Shape.Columns) > 300)
                return matrix.Shape.ToString();
            (matrix as SparseData)?.Validate();
            return Show(matrix);
        }
    }

    private static string Inspect(Table table)
    {
        Assert.All(table.Columns, column => Assert.True(IsSound(column, table.Rows)));
        return table.Locate(table.Rows - 1);
    }

    private static bool IsSound(TableColumn column, long rows)
    {
        switch (column)
        {
            case NumericColumn { Values: var values }:
                bool hasInfinity = values.Span().ContainsAny(double.PositiveInfinity, double.NegativeInfinity);
                return values.Length == rows && !hasInfinity;
            case CategoricalColumn { Codes: var codes, Levels.Count: int levels }:
                return codes.Length == rows && !codes.Span().ContainsAnyExceptInRange(-1, levels - 1);
            default:
                return column is SparseColumn sparse && !sparse.Rows.Span().ContainsAnyExceptInRange(0, (int)rows - 1);
        }
    }

    private void Run(Func<Random, byte[]> generate, string[]? excluded = null)
    {
        int first = Setting("PLUMB_FUZZ_SEED", 0), cases = Setting("PLUMB_FUZZ_CASES", 300);
        for (int seed = first; seed < first + cases; seed++)
        {
            Random random = new(seed);
            byte[] bytes = generate(random);
            File.Delete(Folder["data"]);
            string path = Save(bytes);
            ReadOptions options = Options[random.Next(Options.Length)];
            try
            {
                string whole = Outcome(() => Inspect(MatrixFile.Read(path, options)));
                string opened = Outcome(() => Inspect(Open(path, options)));
                Assert.Equal(whole, opened);
                TableRequest request = new() { Columns = seed % 8 == 0 ? ["y"] : null, Excluded = excluded ?? [] };
                Outcome(() => Inspect(TableFile.Read(path, options, request)));
            }
            catch (Exception exception)
            {
                Assert.Fail($"Seed {seed}, bytes {Convert.ToHexString(bytes)}: {exception}");
            }
        }
    }
}
