using Plumb.Node.Store;
using Plumb.Protocol;

namespace Plumb.Node.Tests;

public sealed class PieceStoreTests : IDisposable
{
    private const int Length = 1000;

    private readonly ScratchFolder _folder = new();
    private readonly ScratchDirectory _scratch;
    private readonly PieceStore _store;
    private readonly List<string> _log = [];
    private int _fetches;

    public PieceStoreTests()
    {
        _scratch = new(_folder.Root);
        _store = new(3 * Length / 2, _scratch, (_, line) => _log.Add(line));
    }

    private string[] Files => Directory.GetFiles(_scratch.Folder, "*.block");

    [Fact]
    public void What_exceeds_the_memory_is_read_from_disk_until_there_is_room()
    {
        StoredPiece first = new(_store, isMatrix: true), second = new(_store, isMatrix: true);
        Assert.Equal([1, 2, 1, 2], new[] { Read(first, 1), Read(second, 2), Read(first, 0), Read(second, 0) });
        Assert.Equal((2, Length, Length), (_fetches, _store.Usage().ResidentBytes, _store.Usage().DiskBytes));

        first.Dispose();
        Assert.Equal((2, Length), (Read(second, 0), _store.Usage().ResidentBytes));
        second.Dispose();
        Assert.Equal((0, 0), (_store.Usage().ResidentBytes, _store.Usage().DiskBytes));
        Assert.Empty(Files);
    }

    [Fact]
    public void Work_pushes_out_the_piece_that_was_used_longest_ago_and_keeps_it_out_while_it_lasts()
    {
        PieceStore store = new(3 * Length, _scratch, (_, _) => { });
        using StoredPiece older = new(store, isMatrix: true), newer = new(store, isMatrix: true);
        Read(newer, 2);
        Read(older, 1);
        Thread.Sleep(1);
        Read(newer, 0);

        using (store.ReserveWork(2 * Length))
            Assert.Equal((1, false, true), (Read(older, 0), older.IsResident, newer.IsResident));

        Assert.Equal((1, true, 2), (Read(older, 0), older.IsResident, _fetches));
        Assert.Equal(3 * Length, store.Usage().PeakBytes);
    }

    [Fact]
    public void A_kept_piece_that_cannot_be_written_stays_in_memory_with_a_warning()
    {
        using StoredPiece piece = new(_store, isMatrix: true, new(_folder["gone"], Guid.NewGuid(), 0, 0));
        Read(piece, 1);

        using (_store.ReserveWork(Length))
            Assert.Equal((1, 1), (Read(piece, 0), _fetches));

        Assert.Contains("stay in memory alone", Assert.Single(_log));
    }

    [Theory]
    [InlineData("bit")]
    [InlineData("version")]
    [InlineData("truncated")]
    [InlineData("missing")]
    public void A_damaged_file_is_reported_and_its_piece_fetched_again(string damage)
    {
        using StoredPiece resident = new(_store, isMatrix: true), spilled = new(_store, isMatrix: true);
        Read(resident, 1);
        Read(spilled, 2);
        var path = Assert.Single(Files);
        var bytes = File.ReadAllBytes(path);
        bytes[damage == "version" ? 8 : ^1] ^= 4;
        File.WriteAllBytes(path, damage == "truncated" ? bytes[..^1] : bytes);
        if (damage == "missing")
            File.Delete(path);

        Assert.Equal((2, 2, 3), (Read(spilled, 2), Read(spilled, 0), _fetches));
        Assert.Contains($"{path} is damaged", Assert.Single(_log));
    }

    [Fact]
    public void A_piece_file_of_version_1_is_read()
    {
        // The empty piece, with the published XXH3 of no bytes.
        var versionLengthAndHash = Convert.FromHexString("0100000000000000" + "0000000000000000" + "C294D3380580062D");
        File.WriteAllBytes(_folder["v1.block"], [.. "PLUMBBLK"u8, .. versionLengthAndHash]);
        using var piece = new PieceFile(_folder["v1.block"], 0, 0x2D06800538D394C2).Read();
        Assert.Equal(0, piece.Length);
    }

    [Fact]
    public void A_piece_that_cannot_be_written_gives_a_clear_error()
    {
        using StoredPiece resident = new(_store, isMatrix: true), spilled = new(_store, isMatrix: true);
        Read(resident, 1);
        Directory.Delete(_scratch.Folder, recursive: true);
        var failure = Assert.Throws<ClusterException>(() => Read(spilled, 2));
        Assert.Contains("cannot keep 1000 bytes on disk", failure.Message);
        Assert.True(spilled.IsEmpty);
    }

    [Fact]
    public void A_new_node_removes_the_folder_of_a_dead_one_and_not_that_of_a_live_one()
    {
        Directory.CreateDirectory(_folder["plumb-node-dead"]);
        _folder.Write("plumb-node-dead/lock", "");
        using ScratchDirectory next = new(_folder.Root);
        Assert.Equal(new[] { _scratch.Folder, next.Folder }.Order(), Directory.GetDirectories(_folder.Root).Order());
    }

    public void Dispose()
    {
        _scratch.Dispose();
        _folder.Dispose();
    }

    private int Read(StoredPiece piece, byte valueIfFetched)
    {
        using var payload = piece.Open(() =>
        {
            _fetches++;
            Payload fetched = new(Length);
            fetched.Bytes.Span().Fill(valueIfFetched);
            return fetched;
        });
        return Assert.Single(payload.Bytes.Span().ToArray().Distinct());
    }
}
