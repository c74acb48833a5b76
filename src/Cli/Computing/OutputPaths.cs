using Plumb.Cli.Backends;
using Plumb.Cli.Shell;
using Plumb.Formats;

namespace Plumb.Cli.Computing;

/// <summary>Where a job's outputs go. A null result goes to standard output; the others are then not wanted.</summary>
internal sealed record OutputPaths(string? Result, string? Residual, string? Report)
{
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
            throw new CommandException(ExitCode.BadInput, $"{Report}: the report is written on this machine, not under the cluster's data root");
        HashSet<string> taken = [];
        foreach (string path in Local())
        {
            if (path.Length == 0)
                throw new CommandException(ExitCode.BadInput, "the name of an output file is empty");
            if (!AtomicFile.IsDevice(path) && !taken.Add(Path.GetFullPath(path)))
                throw new CommandException(ExitCode.BadInput, $"{path}: two outputs would go to this one file");
            if (path == Residual || (path == Result && resultIsMatrix))
                MatrixFile.CheckWritable(path);
            else
                AtomicFile.CheckWritable(path);
        }

        foreach (string input in inputsToKeep)
        {
            if (input.Length > 0 && taken.Contains(Path.GetFullPath(input)))
                throw new CommandException(ExitCode.BadInput, $"{input}: an output would replace this input");
        }
    }
}
