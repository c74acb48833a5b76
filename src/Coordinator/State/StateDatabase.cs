using System.IO.Hashing;
using System.Text;
using System.Text.Json;
using Microsoft.Data.Sqlite;
using Plumb.Api;

namespace Plumb.Coordinator.State;

internal enum StateTable
{
    Jobs,
    Matrices,
}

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
                throw StateFaults.Damaged(path, error.Message.TrimEnd('.'), Remedy);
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
                {
                    if (rows[0] is not string key || rows[1] is not string body || rows[2] as long? != Checksum(key, body))
                        throw StateFaults.Damaged(_path, $"a record of its {ApiJson.Name(table)} fails its checksum", Remedy);
                    records.Add(JsonSerializer.Deserialize<T>(body, ApiJson.Lenient)!);
                }

                return records;
            }
            catch (SqliteException error) when (IsDamage(error))
            {
                throw StateFaults.Damaged(_path, error.Message.TrimEnd('.'), Remedy);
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

    private static bool IsDamage(Exception error) => error is SqliteException { SqliteErrorCode: SqliteError or SqliteCorrupt or SqliteNotADatabase };

    private static long Checksum(string key, string body) => (long)XxHash3.HashToUInt64(Encoding.UTF8.GetBytes($"{key}\n{body}"));

    private void Prepare(bool mayCreate)
    {
        long version = (long)Execute("PRAGMA user_version")!;
        if (version > Version)
            throw new ProblemException(ProblemDocument.Internal($"the state in {_path} has version {version}, and this release reads up to {Version}; use a newer release"));
        if (version < 1 && !mayCreate)
            throw StateFaults.Damaged(_path, "it is empty or missing, though stored files lie beside it", Remedy);
        if (Execute("PRAGMA integrity_check(1)") is string verdict and not "ok")
            throw StateFaults.Damaged(_path, verdict.ReplaceLineEndings(" "), Remedy);

        // A journal that stays keeps some space, so that a full disk can still record a deletion.
        Execute("PRAGMA journal_mode = PERSIST; PRAGMA journal_size_limit = 65536; PRAGMA synchronous = FULL");
        if (version < 1)
        {
            const string Columns = "(key TEXT PRIMARY KEY, body TEXT NOT NULL, checksum INTEGER NOT NULL)";
            Execute($"BEGIN; CREATE TABLE jobs {Columns}; CREATE TABLE matrices {Columns}; PRAGMA user_version = {Version}; COMMIT");
        }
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
