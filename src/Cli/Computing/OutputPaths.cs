using Plumb.Cli.Backends;
using Plumb.Cli.Shell;
using Plumb.Formats;

namespace Plumb.Cli.Computing;

/// <summary>Where a job's outputs go. A null result goes to standard output; another null is not wanted.</summary>
internal sealed record OutputPaths(string? Result, string? Residual, string? Report)
{
    /// <summary>Whether the result or the residual goes under a cluster's data root.</summary>
    public bool HasClusterPath => JobInput.IsClusterPath(Result) || JobInput.IsClusterPath(Residual);

    /// <summary>From the values of the flags, where the result "-" is standard output.</summary>
    public static OutputPaths Of(string? result, string? residual, string? report) =>
        new(result == "-" ? null : result, residual, report);

    /// <summary>Those that this process writes.</summary>
    public List<string> Local()
    {
        List<string> paths = [];
        foreach (string? path in (string?[])[Result, Residual, Report])
        {
            if (path is not null && !JobInput.IsClusterPath(path))
                paths.Add(path);
        }

        return paths;
    }

    /// <summary>Refuses, before any work is done, what could not be written or would destroy an input.</summary>
    public void Check(IEnumerable<string> inputsToKeep, bool resultIsMatrix = true)
    {
        if (JobInput.IsClusterPath(Report))
            throw BadInput($"{Report}: the report is written on this machine, not under the cluster's data root");
        HashSet<string> taken = [];
        foreach (string path in Local())
        {
            if (path.Length == 0)
                throw BadInput("the name of an output file is empty");
            if (!AtomicFile.IsDevice(path))
                Take(path, taken);
            bool isMatrix = path == Residual || (path == Result && resultIsMatrix);
            if (isMatrix)
                MatrixFile.CheckWritable(path);
            else
                AtomicFile.CheckWritable(path);
        }

        foreach (string input in inputsToKeep)
        {
            if (input.Length > 0 && taken.Contains(Path.GetFullPath(input)))
                throw BadInput($"{input}: an output would replace this input");
        }
    }

    private static void Take(string path, HashSet<string> taken)
    {
        bool wasFree = taken.Add(Path.GetFullPath(path));
        if (!wasFree)
            throw BadInput($"{path}: two outputs would go to this one file");
    }

    private static CommandException BadInput(string message) => new(ExitCode.BadInput, message);
}
