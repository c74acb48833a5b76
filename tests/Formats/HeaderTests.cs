namespace Plumb.Formats.Tests;

public sealed class HeaderTests : TextTableTest
{
    private const string Clean = "x: 1 2 3 | y: 3.5 4.5 7";

    [Theory]
    [InlineData("x,y|1,3.5,|2,4.5,|3,7,")]
    [InlineData("x,y|1,3.5,|2,4.5|3,7,")]
    [InlineData("x,y,|1,3.5,,|2,4.5,,|3,7,,")]
    [InlineData("x,y,|1,3.5|2,4.5|3,7")]
    [InlineData("x\ty|1\t3.5\t|2\t4.5\t|3\t7\t")]
    [InlineData("x;y\r|1;3,5; \r|2;4,5; \r|3;7; \r")]
    [InlineData("\"x\",\"y\"|\"1\",\"3.5\",\"\"|\"2\",\"4.5\",\"\"|\"3\",\"7\",\"\"")]
    public void A_delimiter_at_the_end_of_rows_moves_no_name(string text)
    {
        Assert.Equal(Clean, TableOf(text));
        Assert.Equal("1 3.5; 2 4.5; 3 7", Read(Folder["data"]));
        Assert.Empty(Notes);
    }

    [Fact]
    public void Nor_does_it_below_labels_or_with_an_index()
    {
        Assert.Equal("g[a,b,c]: 0 1 2 | y: 1 2 5", TableOf("g,y|a,1,|b,2,|c,5,"));
        Assert.Equal(Clean, TableOf("id,x,y|1,1,3.5,|2,2,4.5,|3,3,7,", new() { IndexColumn = true }));
        Assert.Equal(Clean, TableOf("\"x\",\"y\"|\"a\",1,3.5,|\"b\",2,4.5,|\"c\",3,7,"));
    }

    [Fact]
    public void Nor_does_a_last_tab_turn_tabs_into_runs_of_blanks()
    {
        TableRequest last = new() { Columns = ["z"] };
        Assert.Equal("z: 5 6 7 8", TableOf("x\ty\tz|1\t2\t5\t|2\t\t6\t|3\t4\t7\t|4\t1\t8\t", request: last));
    }

    [Fact]
    public void A_remark_after_one_rows_last_delimiter_moves_none_either() =>
        Assert.Contains("the header has 2 names", TableRefusal("x,y|1,3.5,|2,4.5,checked|3,7,"));

    [Fact]
    public void Row_names_are_found_though_the_last_column_is_mostly_missing()
    {
        TableRequest first = new() { Columns = ["x"] };
        Assert.Equal("x: 5 6 7 8 9", TableOf("x,y|0,5,|1,6,2.5|2,7,|3,8,1|4,9,", request: first));
        AssertTold("--index-column no");
    }

    [Fact]
    public void Row_names_from_R_before_an_empty_column_look_the_same_and_are_told()
    {
        const string Text = "\"x\",\"y\",\"z\"|\"a\",1,3.5,|\"b\",2,4.5,|\"c\",3,7,";
        Assert.Equal("x[a,b,c]: 0 1 2 | y: 1 2 3 | z: 3.5 4.5 7", TableOf(Text));
        AssertTold("--index-column yes");
        Assert.Equal(Clean, TableOf(Text, new() { IndexColumn = true }));
        Assert.Equal(Clean, TableOf("\"x\",\"y\",\"z\"|\"1\",1,3.5,|\"2\",2,4.5,|\"3\",3,7,"));
    }

    [Theory]
    [InlineData("{0}")]
    [InlineData("car{0}")]
    public void So_do_row_labels_without_quotes_unless_their_name_says_what_they_are(string label)
    {
        IEnumerable<string> lines = Enumerable.Range(0, 12).Select(i => $"{label.Replace("{0}", $"{i}")},{i % 3},7,");
        string rows = string.Join('|', lines);
        string asRead = TableOf("x,y,z|" + rows);
        AssertTold("took the first column for 'x'", "--index-column no");

        Assert.Equal(asRead, TableOf("x,y,z|" + rows, new() { IndexColumn = false }));
        Assert.Contains("| y: 0 1 2 0", TableOf("Case ID,y,z|" + rows));
        Assert.Empty(Notes);
        Assert.StartsWith("x: 0 1 2 0", TableOf(",x,y,z|" + rows));
    }

    [Fact]
    public void Quoted_numbers_that_are_named_as_labels_are_not_from_R() =>
        Assert.Equal("id: 1 2 3 | " + Clean, TableOf("\"id\",\"x\",\"y\"|\"1\",1,3.5,|\"2\",2,4.5,|\"3\",3,7,"));

    [Fact]
    public void A_first_row_of_years_is_data_and_is_told()
    {
        const string Rows = "2019,2020|1,3.5|2,4.5|3,7";
        Assert.Equal("x: 2019 1 2 3 | y: 2020 3.5 4.5 7", TableOf("x,y|" + Rows));
        AssertTold("years on line 2", "--header-rows 2");
        Assert.Equal("2019 2020; 1 3.5; 2 4.5; 3 7", Read(SaveLines(Rows)));
        AssertTold("years on line 1", "--header yes");

        TableOf("x,y|" + Rows, new() { HeaderRows = 1 });
        Read(SaveLines(Rows), new() { Header = false });
        TableOf("born,died|1901,1980|1850,1920|1799,1870|1700,1750");
        Assert.Empty(Notes);
    }

    [Fact]
    public void Units_with_a_number_among_them_are_refused_with_the_option() =>
        Assert.Contains("give --header-rows", TableRefusal("x,y|kg,1|1,3.5|2,4.5|3,7"));

    [Theory]
    [InlineData("kg,m", "line 2")]
    [InlineData("kg,", "line 2")]
    [InlineData("(kg),[m]", "line 2")]
    [InlineData("\"How old,|in years?\",How tall?|\"{\"\"ImportId\"\":1}\",\"{\"\"ImportId\"\":2}\"", "lines 2 to 4")]
    public void Further_header_rows_are_left_out_and_told(string rows, string place)
    {
        string text = $"x,y|{rows}|1,3.5|2,4.5|3,7";
        Assert.Equal(Clean, TableOf(text));
        AssertTold(place, "--header-rows");
        Assert.Equal("1 3.5; 2 4.5; 3 7", Read(Folder["data"]));
        Assert.Contains("line 2", Refusal(Folder["data"], new() { HeaderRows = 1 }));
    }

    [Fact]
    public void A_survey_with_one_column_of_numbers_is_known_by_its_ids() =>
        Assert.Equal("g[a,b]: 0 1 | y: 1 2", TableOf("g,y|Who?,How many?|{ImportId:1},{ImportId:2}|a,1|b,2"));

    [Theory]
    [InlineData("g,y|a,oops|b,2|c,3", "'oops'")]
    [InlineData("x,y|oops,1|1,2|3,4", "'oops'")]
    [InlineData("x,y|12%,15%|1,2|3,4", "'12%'")]
    [InlineData("x,y|unsure,unsure|1,2|3,unsure|4,5|6,7", "'unsure'")]
    public void A_first_row_with_a_stray_word_is_no_header(string text, string cell) =>
        Assert.Contains(cell, TableRefusal(text));

    [Fact]
    public void Names_that_several_columns_share_are_joined_with_those_below()
    {
        Assert.Equal("a x: 1 2 | a y: 3 4 | b y: 5 6", TableOf(",a,a,b|,x,y,y|id,,,|0,1,3,5|1,2,4,6"));
        string merged = TableOf("Title|id,A,,B|,x,y,y|7,1,3,5|8,2,4,6", new() { HeaderRows = 2 });
        Assert.Equal("id: 7 8 | A x: 1 2 | A y: 3 4 | B y: 5 6", merged);
    }

    [Fact]
    public void The_option_takes_rows_of_numbers_too()
    {
        Assert.Equal(Clean, TableOf("x,y|2019,2020|1,3.5|2,4.5|3,7", new() { HeaderRows = 2 }));
        Assert.Empty(Notes);
        Assert.Contains("nothing is left", TableRefusal("x,y|1,2", new() { HeaderRows = int.MaxValue }));
        Assert.Contains("--header no", TableRefusal("x,y|1,2", new() { HeaderRows = 1, Header = false }));
    }
}
