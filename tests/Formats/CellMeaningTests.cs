namespace Plumb.Formats.Tests;

/// <summary>Cells that may be missing values, codes or dates.</summary>
public sealed class CellMeaningTests : TextTableTest
{
    public static TheoryData<string> Markers =>
        [".", ".a", ".z", ".A", "._", ":", ": c", ":z", ": @C", "..", "...", "-", "?", "None", "SYSMIS"];

    [Theory]
    [MemberData(nameof(Markers))]
    public void A_marker_among_numbers_is_missing_and_told(string marker)
    {
        Assert.Equal("x: NaN NaN 1.5 NaN | y: 1 2 3 4", TableOf($"x,y|{marker},1|{marker},2|1.5,3|{marker},4"));
        AssertTold($"read '{marker}' in the column 'x' as a missing value", "--missing");
        Assert.Contains("is a missing value", Refusal(Folder["data"]));
    }

    [Fact]
    public void So_it_is_where_the_numbers_start_late()
    {
        Assert.EndsWith("NaN 7", TableOf($"y,x|{Repeat("1,:|", 300)}2,7"));
        AssertTold("read ':'");
    }

    [Fact]
    public void Plain_markers_need_no_note_among_numbers_but_do_among_levels()
    {
        Assert.Equal("x: NaN NaN 1 | y: 1 2 3", TableOf("x,y|NA,1|#NULL!,2|1,3"));
        Assert.Empty(Notes);
        Assert.Equal("g[EU]: -1 0 | h[a]: 0 -1 | y: 1 2", TableOf("g,h,y|NA,a,1|EU,#NULL!,2"));
        AssertTold("read 'NA' in the column 'g' as a missing value (likewise 'h')", "--missing ''");
    }

    [Theory]
    [InlineData(".a", "g[.a,b]")]
    [InlineData(":", "g[:,b]")]
    [InlineData("#REF!", "g[#REF!,b]")]
    public void A_sign_among_levels_stays_one_and_is_told(string sign, string levels)
    {
        Assert.StartsWith(levels, TableOf($"g,y|{sign},1|b,2"));
        AssertTold($"read '{sign}' in the column 'g' as a level", "--missing");
        Assert.StartsWith("g[b]: -1 0", TableOf($"g,y|{sign},1|b,2", new() { Missing = [sign] }));
    }

    [Fact]
    public void Kinds_of_file_are_not_markers() => Assert.StartsWith("g[.c,.h]: 0 1", TableOf("g,y|.c,1|.h,2"));

    [Fact]
    public void Given_markers_take_the_place_of_the_usual_ones()
    {
        Assert.Equal("g[EU,NA]: 1 0 -1 | y: 1 2 3", TableOf("g,y|NA,1|EU,2|,3", new() { Missing = [] }));
        ReadOptions given = new() { Missing = ["-99", "n.d."] };
        Assert.Equal(
            "x: NaN NaN NaN 4 | g[a]: -1 -1 0 0", TableOf("x,g|n.d.,-99|-99,n.d.|-99.00,a|4,a", given));
        Assert.Empty(Notes);
        Assert.Contains("'NA' in the numeric column 'x' is not a number", TableRefusal("x,y|1,2|NA,3|4,5", given));
        Assert.StartsWith("g[NA,a]", TableOf("g,y|NA,1|a,2", given));
        AssertTold("read 'NA' in the column 'g' as a level");
    }

    [Theory]
    [InlineData("1,-99|3,4", "x1: 1 3 | x2: NaN 4")]
    [InlineData("%%MatrixMarket matrix array real general|2 2|1|3|-99|4", "x1: 1 3 | x2: NaN 4")]
    [InlineData("%%MatrixMarket matrix coordinate real general|2 2 2|1 1 1|1 2 -99", "x1: 0=1 | x2: NaN 0")]
    [InlineData("5 1:1 2:-99|-99 1:3", "label: 5 NaN | x1: 0=1 1=3 | x2: NaN 0")]
    public void A_number_is_a_marker_in_any_format_and_refuses_a_matrix(string text, string table)
    {
        ReadOptions given = new() { Missing = ["-99"] };
        Assert.Equal(table, TableOf(text, given));
        Assert.StartsWith("-99 at row 1, column 2 is a missing value", Refusal(Folder["data"], given));
    }

    [Theory]
    [InlineData("n.d.")]
    [InlineData("x")]
    [InlineData("refused")]
    public void An_unknown_marker_that_outnumbers_the_numbers_is_named(string word)
    {
        string others = Repeat($"{word},1|", 5);
        Assert.Contains($"--missing '{word}'", TableRefusal($"x,y|{others}31.5,2|42.5,3|50.1,4"));

        // Whole numbers may be classes.
        Assert.StartsWith("x[31,42,", TableOf($"x,y|{others}31,2|42,3"));
        AssertTold("the column 'x' has numbers", $"--missing '{word}'");
    }

    [Fact]
    public void So_is_the_first_of_several()
    {
        Assert.StartsWith("x[1.5,2.5,3.5,lost,", TableOf("x,y|unsure,1|lost,2|void,3|lost,4|1.5,5|2.5,6|3.5,7"));
        AssertTold("the column 'x' has numbers", "because of 'unsure'");
    }

    [Theory]
    [InlineData("1D1|1D2|2D1", "w[1D1,1D2,2D1]: 0 1 2")]
    [InlineData("1D1|1E2|101", "w[101,1D1,1E2]: 1 2 0")]
    [InlineData("1A1|1E1|1E2", "w[1A1,1E1,1E2]: 0 1 2")]
    [InlineData("1.5D2|1D+02|1e2", "w: 150 100 100")]
    public void Codes_with_a_D_are_words_and_a_programs_exponents_are_numbers(string cells, string column)
    {
        Assert.StartsWith(column, TableOf($"w,y|{cells.Replace("|", ",7|", StringComparison.Ordinal)},7"));
        Assert.Empty(Notes);
    }

    [Theory]
    [InlineData("%%MatrixMarket matrix coordinate real general|1E0 1D0 1|1E0 1 -2D1", "-20")]
    [InlineData("%%MatrixMarket matrix array real general|1 1|3E2", "300")]
    [InlineData("1E1 1:2d2", "200")]
    [InlineData("1.D2,-1E2,1E1+2D1j", "100 -100 10+20j")]
    public void Where_no_code_can_be_meant_they_are_numbers(string text, string matrix) =>
        Assert.Equal(matrix, Read(SaveLines(text)));

    [Theory]
    [InlineData("1E2", "100")]
    [InlineData("1D2", "100")]
    [InlineData("(3)", "-3")]
    [InlineData("3-", "-3")]
    public void A_number_that_may_be_a_code_is_told_wherever_it_stands(string cell, string number)
    {
        foreach (int rowsAbove in new[] { 0, 300 })
        {
            Assert.EndsWith($" {number} 5 6", TableOf($"y,w|{Repeat("1,4|", rowsAbove)}1,{cell}|2,5|3,6"));
            AssertTold($"read '{cell}' in the column 'w' as {number}", "--categorical 'w'");
            Assert.EndsWith($"1 {number}; 2 5; 3 6", Read(Folder["data"]));
            AssertTold($"line {rowsAbove + 2}, column 2: read '{cell}' as {number}", "--drop-columns");
        }
    }

    [Theory]
    [InlineData("w,y|01234,1|20001,2", "'01234' in the column 'w' as 1234")]
    [InlineData("w,y|1,1|\"2,1\",2|\"2,4\",3", "'2,1' in the column 'w' as 2.1")]
    [InlineData("w\ty|1\t1|1,2\t2|2,4\t3", "'1,2' in the column 'w' as 1.2")]
    [InlineData("w;y|1,2;7,1|1,3;2,25|2,4;3", "'1,2' in the column 'w' as 1.2")]
    public void So_are_padded_numbers_and_lists_of_answers(string text, string reading)
    {
        Assert.StartsWith("w: ", TableOf(text));
        AssertTold(reading, "--categorical 'w'");
        Assert.StartsWith("w[", TableOf(text, request: new() { Categorical = ["w"] }));
        Assert.Empty(Notes);
    }

    [Theory]
    [InlineData("x;y|1,5;1|2,5;2|3;4")]
    [InlineData("x,y|\"1,25\",\"3,1\"|\"0,5\",\"2,75\"")]
    public void Ordinary_decimal_commas_are_not(string text)
    {
        Assert.StartsWith("x: 1.", TableOf(text));
        Assert.Empty(Notes);
    }

    [Theory]
    [InlineData("2024-01-02")]
    [InlineData("1/2/24")]
    [InlineData("2.1.2024")]
    [InlineData("02jan2024")]
    [InlineData("Jan-24")]
    [InlineData("Tuesday, January 2, 2024")]
    [InlineData("2024Q1")]
    [InlineData("2024-01")]
    [InlineData("10:30 PM")]
    [InlineData("2024-01-02T10:00:00.5+01:00")]
    public void Dates_and_times_that_become_categories_are_told(string time)
    {
        string text = $"y,t|1,\"{time}\"|2,\"{time}\"";
        Assert.EndsWith($"t[{time}]: 0 0", TableOf(text));
        AssertTold("the column 't' holds dates or times", "--categorical 't'");
        TableOf(text, request: new() { Categorical = ["t"] });
        TableOf(text, request: new() { Excluded = ["t"] });
        TableOf("y,t|1,18-24|2,25-34|3,A1|4,May");
        Assert.Empty(Notes);
    }
}
