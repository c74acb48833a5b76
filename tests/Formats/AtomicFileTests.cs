using System.IO.Pipes;

namespace Plumb.Formats.Tests;

public sealed class AtomicFileTests : FileTest
{
    [Fact]
    public void A_failure_leaves_the_old_file_and_nothing_else()
    {
        string path = Save("old");
        string message = MessageOf(() => AtomicFile.Write(path, stream =>
        {
            stream.Write("new"u8);
            throw new IOException("disk full");
        }));
        Assert.Contains("cannot be written: disk full", message);
        AtomicFile.Stage(path, stream => stream.Write("new"u8)).Dispose();
        AtomicFile.CheckWritable(path);
        AtomicFile.CheckWritable(Folder["other"]);
        Assert.Equal([path], Directory.GetFileSystemEntries(Folder.Root));
        Assert.Equal("old", File.ReadAllText(path));
    }

    [Fact]
    [System.Runtime.Versioning.UnsupportedOSPlatform("windows")]
    public void A_link_is_followed_and_permissions_are_kept()
    {
        const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        File.SetUnixFileMode(Save("old and long"), Private);
        File.CreateSymbolicLink(Folder["link"], "data");
        AtomicFile.Write(Folder["link"], stream => stream.Write("new"u8));
        Assert.Equal("data", new FileInfo(Folder["link"]).LinkTarget);
        Assert.Equal("new", File.ReadAllText(Folder["data"]));
        Assert.Equal(Private, File.GetUnixFileMode(Folder["data"]));
    }

    [Fact]
    public void A_pipe_is_written_in_place()
    {
        using AnonymousPipeServerStream pipe = new(PipeDirection.In);
        string path = $"/dev/fd/{pipe.GetClientHandleAsString()}";
        MatrixFile.CheckWritable(path);
        using Data.MatrixData matrix = MatrixFile.Read(Save("1 2"), new());
        MatrixFile.Write(path, matrix);
        pipe.DisposeLocalCopyOfClientHandle();
        using StreamReader reader = new(pipe);
        Assert.Equal("1,2", reader.ReadLine());
    }

    [Fact]
    public void An_input_can_be_replaced_while_it_is_mapped()
    {
        File.Copy(Fixture("float64.npy"), Folder["a.npy"]);
        using Data.MatrixData matrix = MatrixFile.Read(Folder["a.npy"], new());
        MatrixFile.Write(Folder["a.npy"], matrix);
        Assert.Equal(("1 0 3; 0 5 100", "1 0 3; 0 5 100"), (Show(matrix), Read(Folder["a.npy"])));
    }

    [Theory]
    [InlineData("a.xlsx", "the extension does not name a format")]
    [InlineData("a.npy.gz", "the extension does not name a format")]
    [InlineData("missing/a.csv", "its folder does not exist")]
    [InlineData(".", "it is a folder")]
    public void A_bad_place_is_refused_before_the_work(string name, string message) =>
        Assert.Contains(message, MessageOf(() => MatrixFile.CheckWritable(Folder[name])));
}
