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
        Assert.Equal([Folder["file01.csv"], Folder["file2.csv"], Folder["file10.csv"]], MatrixFile.Expand(Folder.Root));
        Assert.Equal(MatrixFile.Expand(Folder.Root), MatrixFile.Expand(Folder.Root[..^1] + "?/*.csv*"));
        Assert.Equal([Folder["file01.csv"], Folder["file10.csv"]], MatrixFile.Expand(Folder["file[0-1]?.csv"]));
        Assert.Equal("no file matches", Refusal(Folder["*.npy"]));
        Assert.Equal("no such file", Refusal(Folder["a.npy"]));
        Assert.Equal([Folder["a[1].csv"]], MatrixFile.Expand(Save("1", "a[1].csv")));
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
}
