namespace Plumb.Protocol.Tests;

public sealed class DataRootTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly DataRoot _root;

    public DataRootTests()
    {
        Directory.CreateDirectory(_folder["root/shards"]);
        Directory.CreateDirectory(_folder["root-sibling"]);
        _folder.Write("root-sibling/outside.csv", "1");
        _folder.Write("root/shards/shard1.csv", "1");
        File.CreateSymbolicLink(_folder["root/shards/shard2.csv"], "../../root-sibling/outside.csv");
        File.CreateSymbolicLink(_folder["root/dangling.npy"], _folder["nothing.npy"]);
        File.CreateSymbolicLink(_folder["root/loop"], "loop");
        Directory.CreateSymbolicLink(_folder["root/away"], _folder["root-sibling"]);
        Directory.CreateSymbolicLink(_folder["root/indirect"], "away/..");
        Directory.CreateSymbolicLink(_folder["root/inside"], "shards");
        Directory.CreateSymbolicLink(_folder["alias"], "root");
        _root = new(_folder["alias"]);
    }

    [Theory]
    [InlineData("../root-sibling/outside.csv")]
    [InlineData("shards/../../root-sibling/outside.csv")]
    [InlineData("shards/shard2.csv")]
    [InlineData("away/outside.csv")]
    [InlineData("away/new.npy")]
    [InlineData("indirect/new.npy")]
    [InlineData("dangling.npy")]
    [InlineData("loop")]
    [InlineData("")]
    public void No_path_leaves_the_root(string path) => Assert.Throws<InvalidInputException>(() => _root.Resolve(path));

    [Fact]
    public void A_full_path_is_refused() =>
        Assert.Throws<InvalidInputException>(() => _root.Resolve(_folder["root-sibling/outside.csv"]));

    [Theory]
    [InlineData("shards")]
    [InlineData("shards/shard*.csv")]
    [InlineData("aw*/outside.csv")]
    public void No_shard_leaves_the_root(string pattern) =>
        Assert.Throws<InvalidInputException>(() => _root.Expand(pattern));

    [Fact]
    public void A_link_that_stays_inside_is_followed()
    {
        Assert.Equal(Path.Combine(_root.Folder, "shards", "new.npy"), _root.Resolve("./inside/new.npy"));
        string path = Assert.Single(_root.Expand("inside/*1.csv")).Path;
        Assert.Equal(Path.Combine(_root.Folder, "shards", "shard1.csv"), path);
    }

    public void Dispose() => _folder.Dispose();
}
