using System.Text;
using static Plumb.Formats.Tests.TableText;

namespace Plumb.Formats.Tests;

public sealed class TableTests : FileTest
{
    [Theory]
    [InlineData("y,g\n1.5,b\nNA,a\n3,\n", "y: 1.5 NaN 3 | g[a,b]: 1 0 -1")]
    [InlineData("y;g\n1,5; b \n-;None\n?;N/A\n", "y: 1.5 NaN NaN | g[None,b]: 1 0 -1")]
    [InlineData(
        "y,g\n1,\"say \"\"a\"\", twice\"\n2,\"x\r\ny\"\n3,5\" disk\n",
        "y: 1 2 3 | g[5\" disk,say \"a\", twice,x\ny]: 1 2 0")]
    [InlineData("g,y\n#1 pick,1\n#2,2\n", "g[#1 pick,#2]: 0 1 | y: 1 2")]
    [InlineData("y,g\n1,é\n2,e\u0301\n3,한\n4,\u1112\u1161\u11AB\n", "y: 1 2 3 4 | g[é,한]: 0 0 1 1")]
    [InlineData("y,g\n1,a\n2,3\n3,b\n", "y: 1 2 3 | g[3,a,b]: 1 0 2")]
    [InlineData("y,term\n1,36 months\n2,60 months\n", "y: 1 2 | term[36 months,60 months]: 0 1")]
    [InlineData("y,flag\n1,TRUE\n2,FALSE\n", "y: 1 2 | flag[FALSE,TRUE]: 1 0")]
    [InlineData(
        "y,day\n1,2024-01-02 10:30\n2,2024-01-01 09:00\n",
        "y: 1 2 | day[2024-01-01 09:00,2024-01-02 10:30]: 1 0")]
    [InlineData(
        "city\tpeople now\nNew York\t1 234 567\nSan Jose\t2 000\n",
        "city[New York,San Jose]: 0 1 | people now: 1234567 2000")]
    [InlineData("y,x,note\n1,2,\n3,4,\n", "y: 1 3 | x: 2 4")]
    [InlineData("y,y,\n1,2,3\n", "y: 1 | y.1: 2 | x3: 3")]
    [InlineData("y,x,2020\n1,2,3\n", "y: 1 | x: 2 | 2020: 3")]
    [InlineData("# y x\n1 2\n3 4\n", "y: 1 3 | x: 2 4")]
    [InlineData("a,1\nb,2\n", "x1[a,b]: 0 1 | x2: 1 2")]
    [InlineData("\"y\" \"g\"\n\"1\" 5 \"a b\"\n\"2\" 6 \"c\"\n", "y: 5 6 | g[a b,c]: 0 1")]
    [InlineData("Survey,,\nRows:,2,\n,,\ng,y,x\na,1,2\nb,3,4\n", "g[a,b]: 0 1 | y: 1 3 | x: 2 4")]
    [InlineData("1 1:2 3:4 # note\n-1 qid:7 2:5\n0\n", "label: 1 -1 0 | x1: 0=2 | x2: 1=5 | x3: 0=4")]
    [InlineData("1 0:2 2:4\n-1 1:5\n", "label: 1 -1 | x1: 0=2 | x2: 1=5 | x3: 0=4")]
    [InlineData("%%MatrixMarket matrix array real general\n2 2\n1\n2\n3\n4\n", "x1: 1 2 | x2: 3 4")]
    [InlineData("%%MatrixMarket matrix coordinate real general\n3 2 2\n3 1 7\n1 2 8\n", "x1: 2=7 | x2: 0=8")]
    public void It_reads(string text, string table) => Assert.Equal(table, Describe(ReadTable(Save(text))));

    [Theory]
    [InlineData("y,x\n1,2\n2,abc\n3,4\n", "line 3, column 2: 'abc' in the numeric column 'x' is not a number")]
    [InlineData("y,x\n1,#DIV/0!\n2,3\n", "line 2, column 2: '#DIV/0!'")]
    [InlineData("y,x\n1,2\n2,inf\n", "line 3, column 2: 'inf' in the numeric column 'x' is not finite")]
    [InlineData("y,x\n1,12%\n2,15%\n", "line 2, column 2: '12%'")]
    [InlineData("y,x\n1,1.5 kg\n2,2.5 kg\n", "line 2, column 2: '1.5 kg'")]
    [InlineData("y;x;z\n1.5;2.5;1,5\n2.5;3.5;2,5\n", "--decimal")]
    [InlineData("y,g\n1,\"a\n2,\"b\n3,c\n", "line 2: a quote is never closed")]
    [InlineData("y,x,g\n1,2,a\n3,4\n5,6,b\n", "line 3: the row has 2 columns")]
    [InlineData("1 1:2 1:3\n", "line 1: feature 1 is given twice")]
    [InlineData("1 1:2\n1 2:x\n", "line 2, column 2: 'x' of feature 2 is not a number")]
    [InlineData("1 1:2\n1 2\n", "line 2, column 2: '2' is not index:value")]
    [InlineData("1 2000000000:2\n", "more than the limit")]
    public void It_refuses(string text, string message) =>
        Assert.Contains(message, MessageOf(() => ReadTable(Save(text))));

    [Fact]
    public void Only_the_wanted_columns_are_read_and_checked()
    {
        string path = Save("Cyl,junk,Model Year\n4,1,70\n10,x,71\n4.0,3,72\n");
        Table table = ReadTable(path, new() { Columns = ["model_year", "CYL"], Categorical = ["cyl"] });
        Assert.Equal("Cyl[10,4]: 1 0 1 | Model Year: 70 71 72", Describe(table));
        Assert.Same(table.Columns[1], table.Find("MODEL YEAR"));
    }

    [Theory]
    [InlineData("wieght", "did you mean 'weight'?")]
    [InlineData("power", "did you mean 'horsepower'?")]
    [InlineData("zzz", "the columns are 'weight', 'horsepower', 'ab', 'AB'")]
    [InlineData("Ab", "could be the column 'ab' or 'AB'")]
    public void A_wrong_name_gets_help(string name, string message)
    {
        string path = Save("weight,horsepower,ab,AB\n1,2,3,4\n");
        Assert.EndsWith(message, MessageOf(() => ReadTable(path, new() { Columns = [name] })));
    }

    [Fact]
    public void An_empty_column_is_not_said_to_be_absent() =>
        Assert.EndsWith("the column 'y' has no values", MessageOf(() => ReadTable(Save("x,y\n1,\n2,NA\n")).Find("y")));

    [Fact]
    public void Rows_know_their_lines_across_chunks_with_line_breaks_in_quotes()
    {
        const int Rows = 80_000;
        IEnumerable<int> rows = Enumerable.Range(0, Rows);
        string text = "y,g,late\n\n" + string.Concat(rows.Select(RowText));
        Table table = TableFile.Read(Save(text), new() { Threads = 3 }, new());
        Assert.Equal(rows.Select(row => (double)row), ((NumericColumn)table.Find("y")).Values.Span().ToArray());
        Assert.Equal(rows.Select(row => row % 3), ((CategoricalColumn)table.Find("g")).Codes.Span().ToArray());
        Assert.Equal(2.5, ((NumericColumn)table.Find("late")).Values[Rows - 1]);
        Assert.Equal($"{Folder["data"]}: line {(2 * Rows) + 1}", table.Locate(Rows - 1));

        static string RowText(int row) =>
            $"{row},\"level\n{row % 3}, \"\"quoted\"\"\",{(row < Rows - 1 ? "" : "2.5")}\n";
    }

    [Fact]
    public void A_stray_word_far_down_is_named()
    {
        string path = Save("y,x\n" + Repeat("1.5,2.25\n", 100_000) + "1,twelve\n");
        Assert.Contains("line 100002, column 2: 'twelve'", MessageOf(() => ReadTable(path)));
    }

    [Fact]
    public void A_code_page_is_noted_unless_it_is_named()
    {
        string path = Save([.. "y,g\n1,"u8, 0xC4, 0xE0, .. "\n"u8]);
        ReadOptions cyrillic = Listening(new() { Encoding = "cp1251" });
        Assert.Equal("y: 1 | g[Да]: 0", Describe(TableFile.Read(path, cyrillic, new())));
        Assert.Empty(Notes);
        Assert.Equal("y: 1 | g[Äà]: 0", Describe(ReadTable(path)));
        Assert.Contains("--encoding", Assert.Single(Notes));
    }

    [Fact]
    public void Levels_that_look_alike_are_noted()
    {
        ReadTable(Save("y,g\n1,usa\n2,USA.\n"));
        Assert.Contains("both 'usa' and 'USA.'", Assert.Single(Notes));
    }

    [Fact]
    public void Shards_are_matched_by_name()
    {
        Save("y,g\n1,b\n", "file2.csv");
        Save(Gzip(Encoding.ASCII.GetBytes("G;y\na;2,5\n")), "file10.csv.gz");
        Table table = ReadTable(Folder.Root);
        Assert.Equal("y: 1 2.5 | g[a,b]: 1 0", Describe(table));
        Assert.Equal($"{Folder["file10.csv.gz"]}: line 2", table.Locate(1));
    }

    [Fact]
    public void Libsvm_shards_share_their_width_and_first_index()
    {
        Save("1 1:2\n", "a");
        Save("3 0:4 2:5\n", "b");
        Table table = ReadTable(Folder.Root, new() { Columns = ["x2"], Categorical = ["x2"] });
        Assert.Equal(("label", "label: 1 3 | x2[0,2]: 1 0"), (table.DefaultTarget, Describe(table)));
        Assert.Equal("0 2 0; 4 0 5", Read(Folder.Root));
        Assert.Equal("0 2", Read(Folder["a"], new() { IndexBase = 0 }));
    }

    /// <summary>The fixture was written by Apache Arrow's C++ library.</summary>
    [Fact]
    public void Parquet_keeps_its_types_and_nulls()
    {
        string path = Fixture("table.parquet");
        TableRequest request = new()
        {
            Columns = ["y", "count", "group", "flag", "price", "day"],
            Categorical = ["count"],
        };
        Table table = ReadTable(path, request);
        Assert.Equal(
            "y: 1.5 NaN 3.5 NaN -4 | count[10,2,3]: 0 1 0 1 2 | group[a,b,é]: 1 0 -1 2 1 | flag: 1 NaN 0 1 1 | "
            + "price: 0.1 19.99 NaN -5 0 | day[2024-01-01,2024-01-02]: 1 0 1 0 0",
            Describe(table));
        Assert.Collection(Notes, note => Assert.Contains("index", note), note => Assert.Contains("dates", note));
        Assert.Contains("'list' holds neither numbers nor text", MessageOf(() => ReadTable(path)));
    }

    [SkippableTheory]
    [InlineData("a9a.t.libsvm", 16281, 124, 0)]
    [InlineData("heart_scale.libsvm", 270, 14, 0)]
    [InlineData("california_housing.csv", 20640, 10, 1)]
    [InlineData("diamonds.csv", 53940, 10, 3)]
    [InlineData("mpg.csv", 398, 9, 2)]
    [InlineData("penguins.csv", 344, 7, 3)]
    [InlineData("winequality-red.csv", 1599, 12, 0)]
    public void Public_tables_read_without_a_note(string name, long rows, int columns, int categorical)
    {
        Table table = ReadTable(TestData.Find("tables/" + name));
        Assert.Equal((rows, columns), (table.Rows, table.Columns.Count));
        Assert.Equal(categorical, table.Columns.OfType<CategoricalColumn>().Count());
        Assert.Empty(Notes);
    }

    private Table ReadTable(string path, TableRequest? request = null) =>
        TableFile.Read(path, Listening(), request ?? new());
}
