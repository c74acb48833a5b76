using Plumb.Api;
using Plumb.Data;
using Plumb.Operators;

namespace Plumb.Cli.Backends;

/// <summary>One input of a job.</summary>
/// <param name="Name">
/// As the user typed it: a path, a glob, a folder, @NAME, data:PATH or an operator's address. Messages use it.
/// </param>
/// <param name="Data">A matrix that the command made and owns, which then stands in for the name.</param>
internal sealed record JobInput(string Name, MatrixData? Data = null)
{
    /// <summary>The NAME of @NAME, or null for any other input.</summary>
    public string? HeldName => Data is null && Name.StartsWith('@') ? Name[1..] : null;

    public bool IsOperator => Data is null && OperatorCatalog.IsAddress(Name);

    public bool IsOnCluster => Data is null && IsClusterPath(Name);

    /// <summary>Whether the name is a file, a glob or a folder on this machine.</summary>
    public bool IsPath => Data is null && HeldName is null && !IsOperator && !IsOnCluster;

    /// <summary>Whether the job reads it, here or on a cluster.</summary>
    public bool IsFile => IsPath || IsOnCluster;

    /// <summary>data:PATH is a file under a cluster's --data-root, as an input or as an output.</summary>
    public static bool IsClusterPath(string? name) =>
        name is not null && name.StartsWith(Submission.DataPrefix, StringComparison.Ordinal);
}
