using System.IO.Pipes;
using System.Text.Json;
using Plumb.Data;

namespace Plumb.Formats.Tests;

public sealed class ShardTests : FileTest
{
    [Fact]
    public void Folders_and_globs_are_taken_in_natural_order()
    {
        string[] names = ["file10.csv", "file2.csv", "file01.csv", "_SUCCESS", ".file2.csv.crc", "README.md"];
        foreach (string name in names)
            Save("1", name);
        Assert.Equal([Folder["file01.csv"], Folder["file2.csv"], Folder["file10.csv"]], Expand(Folder.Root));
        Assert.Equal(Expand(Folder.Root), Expand(Folder.Root[..^1] + "?/*.csv*"));
        Assert.Equal([Folder["file01.csv"], Folder["file10.csv"]], Expand(Folder["file[0-1]?.csv"]));
        Assert.Equal("no file matches", Refusal(Folder["*.npy"]));
        Assert.Equal("no such file", Refusal(Folder["a.npy"]));
        Assert.Equal([Folder["a[1].csv"]], Expand(Save("1", "a[1].csv")));
    }

    [Theory]
    [InlineData("1 2\n3 4\n5 6", "7 8\n9 1\n2 3", "1 2; 3 4; 5 6; 7 8; 9 1; 2 3")]
    [InlineData("1 2 3\n4 5 6", "7\n8", "1 2 3 7; 4 5 6 8")]
    [InlineData("1 2 3 4", "5 6 7 8\n9 1 2 3", "1 2 3 4; 5 6 7 8; 9 1 2 3")]
    [InlineData("1\n2", "3j", "1; 2; 0+3j")]
    [InlineData(
        "%%MatrixMarket matrix coordinate real general\n3 2 1\n3 1 5",
        "%%MatrixMarket matrix coordinate complex general\n1 2 1\n1 2 1 1",
        "0 0; 0 0; 5 0; 0 1+1j")]
    [InlineData(
        "1 2 3 4\n0 0 0 5",
        "%%MatrixMarket matrix coordinate real general\n1 4 1\n1 2 7",
        "1 2 3 4; 0 0 0 5; 0 7 0 0")]
    public void Shards_of_any_format_and_field_are_joined(string first, string second, string matrix)
    {
        Save(first, "s1");
        Save(second, "s2");
        Assert.Equal(matrix, Read(Folder["s*"]));
    }

    [Fact]
    public void Short_shards_of_one_size_are_joined_with_a_note_unless_the_axis_is_named()
    {
        Save("1 2 3\n4 5 6", "s1");
        Save("7 8 9\n1 2 3", "s2");
        Assert.Equal("1 2 3; 4 5 6; 7 8 9; 1 2 3", Read(Folder["s*"], new() { ShardAxis = "rows" }));
        Assert.Empty(Notes);
        Assert.Equal("1 2 3 7 8 9; 4 5 6 1 2 3", Read(Folder["s*"]));
        Assert.Contains("--shard-axis rows", Assert.Single(Notes));
    }

    [Theory]
    [InlineData("a,b\n1,2\n3,4", "b,a\n6,5\n8,7", "1 2; 3 4; 5 6; 7 8")]
    [InlineData("a,b,c\n1,2,3", "C,A,B\n6,4,5", "1 2 3; 4 5 6")]
    [InlineData("a,A\n1,2", "A,a\n4,3", "1 2; 3 4")]
    [InlineData("a,b,c\n1,2,3", "a,b,c\n4,5,6", "1 2 3; 4 5 6")]
    [InlineData("x1,x2\n1,2", "x2,x1\n4j,3", "1 2; 3 0+4j")]
    [InlineData("a,b\n1,2\n3,4", "5,6", "1 2; 3 4; 5 6")]
    [InlineData("a,b\n1,2\n3,4", "c\n5\n6", "1 2 5; 3 4 6")]
    public void Shards_with_headers_are_matched_by_name(string first, string second, string matrix)
    {
        Save(first, "s1");
        Save(second, "s2");
        Assert.Equal(matrix, Read(Folder["s*"]));
        Assert.Empty(Notes);
    }

    [Fact]
    public void Blocks_of_a_wide_matrix_whose_columns_are_only_numbered_stay_side_by_side()
    {
        Save("x1,x2,x3\n1,2,3", "s1");
        Save("x1,x2,x3\n4,5,6", "s2");
        Assert.Equal("1 2 3 4 5 6", Read(Folder["s*"]));
    }

    [Theory]
    [InlineData("c,a\n5,6", null, "'a' is column 1 of")]
    [InlineData("b,c\n5,6", "rows", "has a column 'c', which")]
    [InlineData("a\n5", null, "lacks the column 'b'")]
    public void A_shard_with_other_columns_is_refused(string second, string? axis, string message)
    {
        Save("a,b\n1,2\n3,4", "s1");
        Save(second, "s2");
        string refusal = MessageOf(() => MatrixFile.Read(Folder.Root, new() { ShardAxis = axis }));
        Assert.StartsWith($"{Folder["s2"]}: this shard ", refusal);
        Assert.Contains(message, refusal);
    }

    [Theory]
    [InlineData("a,b", "a,c")]
    [InlineData("a,b", "c,d")]
    [InlineData("a,b", "x1,x2")]
    [InlineData("a,a", "a,b")]
    public void Renamed_columns_are_matched_by_place_with_a_note_that_the_axis_settles(string first, string second)
    {
        Save($"{first}\n1,2\n3,4", "s1");
        Save($"{second}\n5,6", "s2");
        Assert.Equal("1 2; 3 4; 5 6", Read(Folder["s*"], new() { ShardAxis = "rows" }));
        Assert.Empty(Notes);
        Assert.Equal("1 2; 3 4; 5 6", Read(Folder["s*"]));
        Assert.EndsWith("matched by their places; --shard-axis rows confirms that", Assert.Single(Notes));
    }

    [Fact]
    public void Shards_that_share_a_name_go_side_by_side_only_with_a_note()
    {
        Save("a,b\n1,2\n3,4", "s1");
        Save("a,b,c\n5,6,7\n8,9,1", "s2");
        Assert.Equal("1 2 5 6 7; 3 4 8 9 1", Read(Folder["s*"], new() { ShardAxis = "columns" }));
        Assert.Empty(Notes);
        Assert.Equal("1 2 5 6 7; 3 4 8 9 1", Read(Folder["s*"]));
        Assert.Contains("both have a column 'a'", Assert.Single(Notes));
    }

    [Fact]
    public void A_name_that_moves_between_two_later_shards_is_refused()
    {
        Save("a,b\n1,2\n3,4", "s1");
        Save("c,d\n5,6", "s2");
        Save("d,c\n8,7", "s3");
        string refusal = MessageOf(() => MatrixFile.Read(Folder.Root, new()));
        Assert.Contains($"'d' is column 2 of {Folder["s2"]} but column 1 of {Folder["s3"]}", refusal);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_thousand_shards_give_one_note_of_each_kind(bool asTable)
    {
        // Lines, counts and words differ from shard to shard.
        for (int part = 0; part < 1000; part++)
        {
            string comments = string.Concat(Enumerable.Repeat("# checked\n", part % 4));
            string name = asTable ? "b" : $"b{part}";
            Save($"a,{name}\n1,2\n{comments}3,4\n5,6\n\nSource: survey {part}\n", $"s{part}");
        }

        ReadOptions options = Listening(new());
        if (asTable)
            Assert.Equal(3000, TableFile.Read(Folder.Root, options, new()).Rows);
        else
            MatrixFile.Read(Folder.Root, options).Dispose();

        Assert.Equal(asTable ? 2 : 4, Notes.Count);
        Assert.StartsWith($"{Folder["s0"]} (the first of 1000 such files): skipped line 6 below", Notes[0]);
        Assert.StartsWith($"{Folder["s1"]} (the first of 750 such files): skipped the comment on line 3", Notes[1]);
        if (!asTable)
            Assert.StartsWith($"{Folder["s1"]} (the first of 999 such files): its columns have other names", Notes[3]);
    }

    [Fact]
    public void Shards_without_rows_are_passed_over_with_one_note()
    {
        for (int part = 0; part < 6; part++)
            Save(part % 2 == 0 ? "" : "a,b\n", $"s{part}");
        Assert.EndsWith("none of the shards has any rows", MessageOf(() => MatrixFile.Read(Folder.Root, new())));

        Save("a,b\n1,2\n", "s4");
        Assert.Equal("1 2", Read(Folder["s*"]));
        Assert.StartsWith($"{Folder["s0"]} (the first of 5 such files): passed over this shard", Assert.Single(Notes));
        Assert.Equal(1, TableFile.Read(Folder["s*"], new(), new()).Rows);
    }

    [Fact]
    public void A_shard_that_does_not_fit_is_named()
    {
        Save("1 2\n3 4\n5 6", "s1");
        Save("1 2 3", "s2");
        string message = MessageOf(() => MatrixFile.Read(Folder.Root, new()));
        Assert.StartsWith($"{Folder["s2"]}: this shard is 1 x 3", message);
    }

    [Theory]
    [InlineData("float64.npy")]
    [InlineData("csr.npz")]
    public async Task A_pipe_is_read_and_leaves_no_spool_file(string fixture)
    {
        using AnonymousPipeServerStream pipe = new(PipeDirection.In);
        using AnonymousPipeClientStream writer = new(PipeDirection.Out, pipe.ClientSafePipeHandle);
        await writer.WriteAsync(await File.ReadAllBytesAsync(Fixture(fixture)));
        writer.Close();
        using (IMatrixSource matrix = Open($"/dev/fd/{pipe.SafePipeHandle.DangerousGetHandle()}"))
            Assert.Equal("1 0 3; 0 5 100", Show(matrix));
        Assert.Empty(Directory.GetFiles(Folder[".spool"]));
    }

    [Fact]
    public void Options_travel_as_JSON_and_name_the_file()
    {
        ReadOptions options = new() { DecimalMark = ",", Header = false, DisplayName = "upload" };
        Assert.Equal(options, JsonSerializer.Deserialize<ReadOptions>(JsonSerializer.Serialize(Listening(options))));
        Assert.StartsWith("upload: line 1", MessageOf(() => MatrixFile.Read(Save("x"), options)));
    }

    [Fact]
    public void Reading_can_be_cancelled_midway()
    {
        using CancellationTokenSource source = new();
        string path = Save(",a\n0,1\n");
        ReadOptions cancelAtNote = new() { OnNote = _ => source.Cancel() };
        Assert.Throws<OperationCanceledException>(() => MatrixFile.Read(path, cancelAtNote, source.Token));
    }

    private static string[] Expand(string pattern) => [.. MatrixFile.Expand(pattern).Select(shard => shard.Path)];
}
