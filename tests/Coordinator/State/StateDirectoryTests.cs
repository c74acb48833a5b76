using Microsoft.Data.Sqlite;
using Plumb.Api;
using Plumb.Coordinator.State;

namespace Plumb.Coordinator.Tests;

public sealed class StateDirectoryTests : IDisposable
{
    private static readonly string[] Bodies =
        [.. Enumerable.Range(0, 12).Select(i => new string((char)('a' + i), 100 * (i + 1)))];

    private readonly ScratchFolder _folder = new();

    private string Database => _folder["state.db"];

    [Fact]
    public void A_database_damaged_anywhere_gives_its_records_unchanged_or_a_clear_error()
    {
        Fill();
        var whole = File.ReadAllBytes(Database);
        File.Delete(Database + "-journal");

        // Every byte of each page's header and first cell pointers, and a sample of the rest.
        var places = Enumerable.Range(0, whole.Length)
            .Where(place => place < 120 || place % 4096 < 24 || place % 101 == 0);
        var refused = 0;
        foreach (var place in places)
        {
            byte[] damaged = [.. whole];
            damaged[place] ^= 0x15;
            File.WriteAllBytes(Database, damaged);
            try
            {
                using StateDatabase database = new(Database, mayCreate: false);
                Assert.Equal(Bodies, database.ReadAll<string>(StateTable.Jobs).Order());
                Assert.Empty(database.ReadAll<string>(StateTable.Matrices));
            }
            catch (ProblemException error)
            {
                Assert.Contains(Database, error.Message);
                refused++;
            }
        }

        Assert.InRange(refused, 100, int.MaxValue);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(50)]
    [InlineData(8192)]
    [InlineData(null)]
    public async Task A_truncated_or_missing_database_is_refused_and_the_files_stay(int? length)
    {
        Fill();
        string path;
        using (StateDirectory state = new(_folder.Root))
        {
            var file = await state.Files.ReceiveAsync([], new MemoryStream([1, 2, 3]), default);
            path = state.Files.PathOf(file);
        }

        if (length is null)
            File.Delete(Database);
        else
            File.WriteAllBytes(Database, File.ReadAllBytes(Database)[..length.Value]);

        Assert.Contains("state.db", Assert.Throws<ProblemException>(() => new StateDirectory(_folder.Root)).Message);
        Assert.True(File.Exists(path));
    }

    [Fact]
    public void State_from_a_later_release_is_refused()
    {
        Fill();
        using (SqliteConnection connection = new($"Data Source={Database};Pooling=false"))
        {
            connection.Open();
            using SqliteCommand command = new($"PRAGMA user_version = {StateDatabase.Version + 1}", connection);
            command.ExecuteNonQuery();
        }

        var error = Assert.Throws<ProblemException>(() => new StateDirectory(_folder.Root));
        Assert.Contains("newer release", error.Message);
    }

    [Fact]
    public void Two_coordinators_cannot_share_a_directory()
    {
        using StateDirectory first = new(_folder.Root);
        var error = Assert.Throws<InvalidInputException>(() => new StateDirectory(_folder.Root));
        Assert.Contains("another coordinator", error.Message);
    }

    [Fact]
    public async Task A_file_lasts_while_it_is_held_and_one_that_no_record_holds_goes_at_the_next_start()
    {
        StoredFile kept, orphan;
        using (StateDirectory state = new(_folder.Root))
        {
            kept = await state.Files.ReceiveAsync([], new MemoryStream([1]), default);
            orphan = await state.Files.ReceiveAsync([], new MemoryStream([2]), default);
        }

        using StateDirectory again = new(_folder.Root);
        again.Files.Retain([kept, kept]);
        again.Files.DeleteUnheld();
        again.Files.Release([kept]);
        Assert.False(File.Exists(again.Files.PathOf(orphan)));
        Assert.Equal([1], File.ReadAllBytes(again.Files.Verify(kept, "", default)));
        again.Files.Release([kept]);
        var error = Assert.Throws<ProblemException>(() => again.Files.Verify(kept, "", default));
        Assert.Contains("is missing", error.Message);
    }

    public void Dispose() => _folder.Dispose();

    private void Fill()
    {
        using StateDirectory state = new(_folder.Root);
        foreach (var body in Bodies)
            state.Database.Put(StateTable.Jobs, body[..3], body);
    }
}
