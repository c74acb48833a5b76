using System.Globalization;
using CsCheck;

namespace Plumb.Formats.Tests;

/// <summary>Folders named key=value. The rules are the same for text and for Parquet.</summary>
public sealed class HiveTests : FileTest
{
    private string Root => Folder["table"];

    [Theory]
    [InlineData("table")]
    [InlineData("table/")]
    [InlineData("table/*/*/*.csv")]
    [InlineData("table/year=*")]
    public void Keys_are_columns_of_a_table(string pattern)
    {
        Put("year=2023/site=a%2Fb%20c/part-0.csv", "x\n1\n2\n");
        Put("year=2023/site=__HIVE_DEFAULT_PARTITION__/part-0.csv", "x\n3\n");
        Put("year=2024/site=é/part-0.csv", "x\n4\n");
        Put("year=2024/site=é/_SUCCESS", "");
        Put("year=2024/_temporary/part-1.tmp", "x\n5\n");
        Put("backup/part-0.csv", "x\n6\n");

        Table table = TableFile.Read(Folder[pattern], new(), new());

        Assert.Equal(["x", "year", "site"], table.Columns.Select(column => column.Name));
        Assert.Equal(["3", "1", "2", "4"], Cells(table, "x"));
        Assert.Equal(["2023", "2023", "2023", "2024"], Cells(table, "year"));
        Assert.Equal([null, "a/b c", "a/b c", "é"], Cells(table, "site"));
    }

    [Fact]
    public void Keys_are_chosen_and_left_out_like_any_column()
    {
        Put("year=2023/site=a/part.csv", "x\n1\n");
        Put("year=2024/site=b/part.csv", "x\n2\n");
        Table chosen = TableFile.Read(Root, new(), new() { Columns = ["Year"], Categorical = ["year"] });
        Assert.Equal(["2023", "2024"], Assert.IsType<CategoricalColumn>(Assert.Single(chosen.Columns)).Levels);
        Table rest = TableFile.Read(Root, new() { DropColumns = ["year"] }, new() { Excluded = ["site"] });
        Assert.Equal("x", Assert.Single(rest.Columns).Name);
    }

    [Fact]
    public void The_folders_that_lead_to_the_table_are_no_columns()
    {
        Put("run=7/k=1/part.csv", "x\n5\n");
        Assert.Equal("5 7 1", Read(Root));
        Assert.Equal("5 1", Read($"{Root}/run=7"));
        Assert.Equal("5", Read($"{Root}/run=7/k=1/*.csv"));
        Assert.Equal("5", Read($"{Root}/run=7/k=1/part.csv"));
    }

    [Fact]
    public void A_matrix_gains_the_keys_that_are_numbers_and_the_user_is_told_of_each()
    {
        Put("k=1.5/site=a/part.csv", "x,y\n1,2\n");
        Put("k=10/site=b/part.csv", "y,x\n4,3\n");
        Assert.Equal("1 2 1.5; 3 4 10", Read(Root));
        Assert.Collection(
            Notes, note => Assert.Contains("added 'k'", note), note => Assert.Contains("left out 'site'", note));

        Notes.Clear();
        Assert.Equal("2; 4", Read(Root, new() { DropColumns = ["site", "x", "K"] }));
        Assert.Empty(Notes);
    }

    [Theory]
    [InlineData("b\n", true)]
    [InlineData("", false)]
    public void Vectors_and_bare_matrices_gain_no_column(string header, bool holdsVectors)
    {
        Put("k=1/part.csv", header + "1\n2\n");
        Put("k=2/part.csv", header + "3\n");
        Assert.Equal("1; 2; 3", Read(Root, new() { HoldsVectors = holdsVectors }));
        Assert.Contains("left out 'k'", Assert.Single(Notes));
    }

    [Fact]
    public void LIBSVM_gains_no_column()
    {
        Put("k=1/part", "5 1:2\n");
        Put("k=2/part", "6 1:3\n");
        Assert.Equal(2, TableFile.Read(Root, Listening(), new()).Columns.Count);
        Assert.Contains("left out 'k'", Assert.Single(Notes));
    }

    [Fact]
    public void A_key_that_the_files_hold_too_counts_once()
    {
        Put("k=1/part.csv", "k,x\n1,5\n");
        Put("k=2/part.csv", "k,x\n2,6\n");
        Assert.Equal("1 5; 2 6", Read(Root));
        Assert.Equal(2, TableFile.Read(Root, new(), new()).Columns.Count);
    }

    [Theory]
    [InlineData("part.csv", "no partition folder")]
    [InlineData("j=1/part.csv", "partition folders for 'j'")]
    [InlineData("k=2/j=1/part.csv", "partition folders for 'j', 'k'")]
    public void Shards_under_other_keys_are_refused(string other, string message)
    {
        Put("k=1/part.csv", "x\n1\n");
        Put(other, "x\n2\n");
        Assert.Contains(message, MessageOf(() => TableFile.Read(Root, new(), new())));
    }

    [Fact]
    public void A_link_to_a_folder_above_is_refused()
    {
        Put("k=1/part.csv", "x\n1\n");
        Directory.CreateSymbolicLink($"{Root}/k=1/j=1", Root);
        Assert.Contains("circle", Refusal(Root));
    }

    [Fact]
    public void A_Delta_table_is_refused_once_it_has_replaced_a_file()
    {
        Put("k=1/part-0.csv", "x\n1\n");
        Put("_delta_log/0.json", """{"add":{"path":"k=1/part-0.csv"}}""");
        Assert.Equal("1 1", Read(Root));
        Put("_delta_log/1.json", """{"remove":{"path":"k=1/part-0.csv"}}""");
        Assert.Contains("Delta Lake", Refusal(Root));
    }

    [Fact]
    public void However_the_parts_order_their_columns_the_matrix_is_the_same()
    {
        Gen<(int[] Order, int Rows)> layout = Gen.Select(Gen.Shuffle(new[] { 0, 1, 2, 3 }), Gen.Int[1, 6]);
        layout.Array[1, 5].Sample(Check, seed: "0000000000011", iter: 25, threads: 1);

        void Check((int[] Order, int Rows)[] parts)
        {
            List<string> expected = [];
            foreach ((int part, (int[] order, int rows)) in parts.Index())
            {
                int[] firsts = [.. Enumerable.Range(expected.Count, rows).Select(row => 10 * row)];
                IEnumerable<string> lines = firsts.Select(first => string.Join(',', order.Select(j => first + j)));
                string header = string.Join(',', order.Select(j => "abcd"[j]));
                Put($"k={part}/part.csv", string.Join('\n', lines.Prepend(header)));
                foreach (int first in firsts)
                    expected.Add(string.Join(' ', parts[0].Order.Select(j => first + j).Append(part)));
            }

            Assert.Equal(string.Join("; ", expected), Read(Root, new() { Delimiter = "," }));
            Directory.Delete(Root, recursive: true);
        }
    }

    private static IEnumerable<string?> Cells(Table table, string name) => table.Find(name) switch
    {
        NumericColumn numbers => numbers.Values.Span().ToArray().Select(x => x.ToString(CultureInfo.InvariantCulture)),
        CategoricalColumn words => words.Codes.Span().ToArray().Select(code => code < 0 ? null : words.Levels[code]),
        _ => [],
    };

    private void Put(string path, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.Combine(Root, path))!);
        File.WriteAllText(Path.Combine(Root, path), text);
    }
}
