using Microsoft.Data.Sqlite;
using Plumb.Api;

namespace Plumb.Coordinator.State;

/// <summary>The two ways in which a disk lets the coordinator down.</summary>
internal static class StateFaults
{
    private const int SqliteFull = 13;

    // On Unix an IOException's HResult is the errno: ENOSPC, or EDQUOT as each system numbers it.
    private const int NoSpace = 28, LinuxQuota = 122, MacQuota = 69;
    private const int WindowsDiskFull = unchecked((int)0x80070070);

    public static ProblemException Damaged(string path, string cause, string remedy) =>
        new(ProblemDocument.Internal($"the state file {path} is damaged ({cause}); {remedy}"));

    public static bool IsDiskFull(Exception? error) => error switch
    {
        null => false,
        SqliteException sqlite => sqlite.SqliteErrorCode == SqliteFull,
        IOException { HResult: NoSpace or LinuxQuota or MacQuota or WindowsDiskFull } => true,
        _ => IsDiskFull(error.InnerException),
    };
}
