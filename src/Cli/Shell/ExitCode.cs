namespace Plumb.Cli.Shell;

internal enum ExitCode
{
    Done = 0,

    /// <summary>A fault in Plumb itself.</summary>
    Bug = 1,
    BadInput = 2,
    Cluster = 3,
    NotConverged = 4,

    /// <summary>128 + SIGINT, as shells report it.</summary>
    Cancelled = 130,
}
