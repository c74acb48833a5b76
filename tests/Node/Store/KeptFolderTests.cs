using Plumb.Node.Store;
using Plumb.Protocol;

namespace Plumb.Node.Tests;

public sealed class KeptFolderTests : IDisposable
{
    // Block 3, piece 7: the column (1.5, −2). Its checksum is from the reference implementation of XXH3.
    private const string FixtureName = "00112233445566778899aabbccddeeff.3.7.v1.block";

    private static readonly Guid Key = new("00112233445566778899aabbccddeeff");

    private static readonly byte[] Fixture =
        File.ReadAllBytes(Path.Combine(TestData.RepositoryRoot, "tests/Node/Store/Fixtures", FixtureName));

    private readonly ScratchFolder _folder = new();

    [Fact]
    public void A_kept_piece_of_version_1_is_offered_and_read()
    {
        Leave(FixtureName, Fixture);
        using KeptFolder kept = new(_folder.Root);

        var offer = Assert.Single(kept.FindOffers());
        using var piece = kept.Claim(Key, 3, 7).Found.Read();

        Assert.Equal((Key, 3), (offer.Key, Assert.Single(offer.Blocks)));
        Assert.Equal([1.5, -2], PieceCodec.Decode(piece).ToDense().Values.Span().ToArray());
        Assert.Null(kept.Claim(Key, 3, 7).Found);
    }

    [Fact]
    public void A_file_under_another_pieces_name_is_damaged()
    {
        Leave(FixtureName.Replace(".3.7.", ".3.6."), Fixture);
        using KeptFolder kept = new(_folder.Root);
        kept.FindOffers();

        Assert.Throws<InvalidDataException>(() => kept.Claim(Key, 3, 6).Found.Read());
    }

    [Fact]
    public void A_file_that_is_not_whole_is_deleted_and_one_that_is_not_a_piece_is_left()
    {
        Leave(FixtureName, Fixture[..^1]);
        Leave("notes.block", Fixture);
        using KeptFolder kept = new(_folder.Root);

        Assert.Empty(kept.FindOffers());
        Assert.EndsWith("notes.block", Assert.Single(Directory.GetFiles(_folder["plumb-pieces-1"], "*.block")));
    }

    [Fact]
    public void Nodes_on_one_directory_each_have_a_folder_and_the_next_takes_over_a_free_one()
    {
        Leave(FixtureName, Fixture);
        KeptFolder first = new(_folder.Root);
        using (KeptFolder second = new(_folder.Root))
            Assert.Empty(second.FindOffers());
        first.Dispose();

        using KeptFolder next = new(_folder.Root);

        Assert.Single(next.FindOffers());
        Assert.Equal([_folder["plumb-pieces-1"]], Directory.GetDirectories(_folder.Root));
    }

    public void Dispose() => _folder.Dispose();

    private void Leave(string name, byte[] bytes)
    {
        Directory.CreateDirectory(_folder["plumb-pieces-1"]);
        File.WriteAllBytes(_folder[$"plumb-pieces-1/{name}"], bytes);
    }
}
