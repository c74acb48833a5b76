using System.Text;
using CsCheck;
using Plumb.Data;

namespace Plumb.Formats.Tests;

public sealed class FooterTests : TextTableTest
{
    private const string Numbers = "x,y|1,3|2,5|3,8|";
    private const string Labelled = "g,x,y|a,1,3|b,2,5|a,3,8|";

    [Theory]
    [InlineData("|Copyright 2023 Someone", "line 6")]
    [InlineData("Source: ONS, 2023", "line 5")]
    [InlineData("Data are provisional,", "line 5")]
    [InlineData("(3 rows)", "line 5")]
    [InlineData(",|,Copyright 2023 Someone", "line 6")]
    [InlineData("|END", "line 6")]
    [InlineData("|Total,16", "line 6")]
    [InlineData("|1 Provisional figures|2 Estimated", "lines 6 to 7")]
    [InlineData("|\"Notes:|1. one, two\"", "lines 6 to 7")]
    [InlineData(",|Source: ONS,|* provisional,", "lines 6 to 7")]
    public void Notes_below_numbers_are_left_out_and_told(string notes, string place)
    {
        Assert.Equal("x: 1 2 3 | y: 3 5 8", TableOf(Numbers + notes));
        AssertTold($"skipped {place} below the table", "--skip-footer");
        Assert.Equal("1 3; 2 5; 3 8", Read(Folder["data"]));
        Assert.Contains("line", Refusal(Folder["data"], new() { SkipFooter = 0 }));
    }

    [Theory]
    [InlineData("|Prepared by the office")]
    [InlineData("Source: ONS,,")]
    [InlineData("Last updated: May 2020")]
    [InlineData("Note: these figures, 2019, 2020")]
    public void So_are_those_below_labels(string notes)
    {
        Assert.Equal("g[a,b]: 0 1 0 | x: 1 2 3 | y: 3 5 8", TableOf(Labelled + notes));
        AssertTold("below the table");
    }

    [Theory]
    [InlineData("x y|1 3|2 5|3 8||Copyright 2023 Someone", "1 3; 2 5; 3 8")]
    [InlineData("y|3|5|8|Source: the office, in May", "3; 5; 8")]
    [InlineData("1,5;2|3,5;4|Quelle: Amt, 2023", "1.5 2; 3.5 4")]
    public void Notes_do_not_sway_the_delimiter(string text, string matrix) =>
        Assert.Equal(matrix, Read(SaveLines(text)));

    [Theory]
    [InlineData(Numbers + "4")]
    [InlineData(Numbers + "|4")]
    [InlineData(Numbers + "|4.5e")]
    [InlineData(Numbers + "N")]
    [InlineData(Numbers + "oops,4")]
    [InlineData(Numbers + "one,two")]
    [InlineData(Numbers + "4||Source: ONS")]
    [InlineData(Numbers + "|A second table|4,9")]
    [InlineData(Labelled + "b")]
    [InlineData(Labelled + "University of New South")]
    [InlineData(Labelled + "|b,4")]
    [InlineData("g,x,y||a,1,3||b,2,5||a,3,8||b")]
    public void A_row_that_was_cut_short_or_has_a_stray_word_is_refused(string text) =>
        Assert.Contains("--skip-footer", TableRefusal(text));

    [Fact]
    public void Lines_within_the_quotes_of_the_last_row_are_no_notes()
    {
        string table = TableOf("x,y,g|1,3,a|2,5,\"b|4,9,c||Source: d\"");
        Assert.Equal("x: 1 2 | y: 3 5 | g[a,b\n4,9,c\n\nSource: d]: 0 1", table);
        Assert.Empty(Notes);
    }

    [Fact]
    public void A_total_that_fits_the_table_is_kept_and_told()
    {
        Assert.EndsWith("y: 3 5 8 16", TableOf(Labelled + "Total,6,16"));
        AssertTold("'Total 6 16'", "--skip-footer");
        Assert.EndsWith("y: 3 5 8", TableOf(Labelled + "Total,6,16", new() { SkipFooter = 1 }));
        Assert.Empty(Notes);
    }

    [Theory]
    [InlineData("All,6,16")]
    [InlineData(",6,16")]
    public void So_is_the_margin_of_a_pivot_table_and_a_sum_without_a_label(string last)
    {
        Assert.EndsWith("y: 3 5 8 16", TableOf(Labelled + last));
        AssertTold("6 16'", "--skip-footer");
    }

    /// <summary>The lengths put the notes before, across and after the end of the first chunk of 512 KiB.</summary>
    [Theory]
    [InlineData(126_000)]
    [InlineData(131_060)]
    [InlineData(131_070)]
    [InlineData(131_073)]
    [InlineData(400_000)]
    public void Notes_are_found_wherever_the_chunks_end(int rows)
    {
        byte[] text = Encoding.UTF8.GetBytes(Repeat("1,2\n", rows) + "\nSource: the office\n" + Repeat("* note\n", 9));
        foreach (byte[] file in new[] { text, Gzip(text) })
        {
            using MatrixData matrix = MatrixFile.Read(Save(file), Listening(new() { Threads = 3 }));
            Assert.Equal((rows, 2), (matrix.Rows, matrix.Columns));
            AssertTold($"skipped lines {rows + 2} to {rows + 11} below");
        }
    }

    [Fact]
    public void The_option_leaves_out_just_so_many_lines()
    {
        string[] ends = ["\n", "\r\n", "\r"];
        var cases = Gen.Select(
            Gen.OneOf(Gen.Int[1, 5], Gen.Int[60_000, 160_000]),
            Gen.OneOf(Gen.Int[1, 5], Gen.Int[60_000, 160_000]),
            Gen.Int[0, 2].Select(kind => ends[kind]),
            Gen.Bool);
        PCG random = new(1, 11);
        for (int trial = 0; trial < 24; trial++)
        {
            (int kept, int footer, string end, bool endsLastLine) = cases.Generate(random, null, out _);
            string text = string.Join(end, Enumerable.Range(0, kept + footer)) + (endsLastLine ? end : "");
            using MatrixData matrix = MatrixFile.Read(Save(text), new() { SkipFooter = footer });
            Assert.Equal((kept, kept - 1.0), (matrix.Rows, matrix.ToDense()[matrix.Rows - 1, 0].Real));
        }
    }

    [Fact]
    public void The_option_serves_every_text_format_and_tells_of_an_empty_last_line()
    {
        ReadOptions two = new() { SkipFooter = 2 };
        Assert.Equal("7", Read(SaveLines("%%MatrixMarket matrix array real general|1 1|7|the|end"), two));
        Assert.Equal("label: 1 | x1: 0=2", TableOf("1 1:2|the|end", two));
        Assert.Equal("1; 2", Read(SaveLines("1|2|3|"), two));
        AssertTold("ends in an empty line");
        Assert.Contains("nothing is left after --skip-footer 2", Refusal(SaveLines("1|2"), two));
    }
}
