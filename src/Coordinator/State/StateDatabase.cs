using System.IO.Hashing;
using System.Text;
using System.Text.Json;
using Microsoft.Data.Sqlite;
using Plumb.Api;

namespace Plumb.Coordinator.State;

/// <summary>
/// The records of jobs and matrices, as JSON in SQLite. SQLite checks its pages' structure but not their content,
/// so each row has a checksum. It uses a rollback journal, since a damaged write-ahead log loses commits in silence.
/// </summary>
internal sealed class StateDatabase : IDisposable
{
    public const int Version = 1;

    private const string Remedy = "restore the state directory from a copy, or start with an empty one";
    private const int SqliteError = 1, SqliteCorrupt = 11, SqliteNotADatabase = 26;

    private readonly string _path;
    private readonly SqliteConnection _connection;
    private readonly Lock _gate = new();

    /// <param name="mayCreate">False where other state is present, which an empty database would disown.</param>
    public StateDatabase(string path, bool mayCreate)
    {
        _path = path;
        _connection = new(new SqliteConnectionStringBuilder { DataSource = path, Pooling = false }.ToString());
        try
        {
            _connection.Open();
            Prepare(mayCreate);
        }
        catch (Exception error)
        {
            _connection.Dispose();
            if (IsDamage(error))
                throw Damaged(error.Message.TrimEnd('.'));
            throw;
        }
    }

    public List<T> ReadAll<T>(StateTable table)
    {
        lock (_gate)
        {
            try
            {
                using SqliteCommand command = Command($"SELECT key, body, checksum FROM {table}");
                using SqliteDataReader rows = command.ExecuteReader();
                List<T> records = [];
                while (rows.Read())
                    records.Add(JsonSerializer.Deserialize<T>(CheckedBody(rows, table), ApiJson.Lenient)!);
                return records;
            }
            catch (SqliteException error) when (IsDamage(error))
            {
                throw Damaged(error.Message.TrimEnd('.'));
            }
        }
    }

    /// <summary>On the disk itself on return.</summary>
    public void Put<T>(StateTable table, string key, T record)
    {
        string body = JsonSerializer.Serialize(record, ApiJson.Lenient);
        Execute($"INSERT OR REPLACE INTO {table} VALUES ($1, $2, $3)", key, body, Checksum(key, body));
    }

    public void Delete(StateTable table, string key) => Execute($"DELETE FROM {table} WHERE key = $1", key);

    public void Dispose()
    {
        lock (_gate)
            _connection.Dispose();
    }

    private static bool IsDamage(Exception error) =>
        error is SqliteException { SqliteErrorCode: SqliteError or SqliteCorrupt or SqliteNotADatabase };

    private static long Checksum(string key, string body) =>
        (long)XxHash3.HashToUInt64(Encoding.UTF8.GetBytes($"{key}\n{body}"));

    private ProblemException Damaged(string cause) => StateFaults.Damaged(_path, cause, Remedy);

    /// <summary>In a damaged row, a column may have any type.</summary>
    private string CheckedBody(SqliteDataReader row, StateTable table)
    {
        if (row[0] is string key && row[1] is string body && row[2] is long sum && sum == Checksum(key, body))
            return body;
        throw Damaged($"a record of its {ApiJson.Name(table)} fails its checksum");
    }

    private void Prepare(bool mayCreate)
    {
        long version = (long)Execute("PRAGMA user_version")!;
        if (version > Version)
        {
            throw new ProblemException(ProblemDocument.Internal(
                $"the state in {_path} has version {version}, and this release reads up to {Version}; "
                + "use a newer release"));
        }

        bool isEmpty = version < 1;
        if (isEmpty && !mayCreate)
            throw Damaged("it is empty or missing, though stored files lie beside it");

        object? integrity = Execute("PRAGMA integrity_check(1)");
        if (integrity is string fault and not "ok")
            throw Damaged(fault.ReplaceLineEndings(" "));

        // A journal that stays keeps some space, so that a full disk can still record a deletion.
        Execute("PRAGMA journal_mode = PERSIST; PRAGMA journal_size_limit = 65536; PRAGMA synchronous = FULL");
        if (isEmpty)
            CreateTables();
    }

    private void CreateTables()
    {
        const string Columns = "(key TEXT PRIMARY KEY, body TEXT NOT NULL, checksum INTEGER NOT NULL)";
        Execute($"""
            BEGIN;
            CREATE TABLE jobs {Columns};
            CREATE TABLE matrices {Columns};
            PRAGMA user_version = {Version};
            COMMIT
            """);
    }

    private object? Execute(string sql, params ReadOnlySpan<object> values)
    {
        lock (_gate)
        {
            using SqliteCommand command = Command(sql);
            for (int i = 0; i < values.Length; i++)
                command.Parameters.AddWithValue($"${i + 1}", values[i]);
            return command.ExecuteScalar();
        }
    }

    private SqliteCommand Command(string sql) => new(sql, _connection);
}
