using System.CommandLine;
using Plumb.Cli.Shell;
using Plumb.Problem;

namespace Plumb.Cli.Computing;

/// <summary>The options that say how a matrix is factored and applied.</summary>
internal sealed class MethodFlags
{
    // The words of --sketch and --method stand in the order of their enums.
    private readonly Option<string?> _sketch =
        Flag.Text("--sketch", "sparse|gaussian|uniform", "The random matrix, with no shortcut. Default: sparse.");

    private readonly Option<string?> _method =
        Flag.Text("--method", "auto|direct|iterative", "Invert the small system, or iterate on it. Default: auto.");

    private readonly Option<string?> _sketchSize =
        Flag.Text("--sketch-size", "L", "Its columns. Default: 2m + 16 if sparse, else m + 4, for a short side m.");

    private readonly Option<string?> _seed = Flag.Text("--seed", "S", "Its seed. Default: 1.");

    private readonly Option<string?> _refine =
        Flag.Text("--refine", "auto|N", "Steps of refinement; 0 is the plain method. Default: until converged.");

    private readonly Option<string?> _tolerance =
        Flag.Text("--tolerance", "T", "Stop refining at this estimated relative error. Default: the last digit.");

    private readonly Option<string?> _rankTolerance =
        Flag.Text("--rank-tol", "T", "Relative size below which a row counts as dependent.");

    private readonly Option<string?> _threads =
        Flag.Text("--threads", "N", "Threads in this process. Default: all cores.");

    public MethodFlags(Command command)
    {
        Option[] options = [_threads, _sketch, _sketchSize, _seed, _refine, _tolerance, _method, _rankTolerance];
        foreach (Option option in options)
            command.Add(option);
    }

    public FactorOptions Read(ParseResult parsed)
    {
        FactorOptions defaults = new();
        return new()
        {
            Sketch = (SketchKind?)parsed.Choice(_sketch) ?? defaults.Sketch,
            IsSketchNamed = parsed.GetValue(_sketch) is not null,
            SketchSize = (int?)parsed.Whole(_sketchSize, 1, int.MaxValue),
            Seed = parsed.Whole(_seed, long.MinValue, long.MaxValue) ?? defaults.Seed,
            Refinements = ReadRefinements(parsed),
            Tolerance = parsed.Number(_tolerance, 0),
            Method = (SolveMethod?)parsed.Choice(_method) ?? defaults.Method,
            RankTolerance = parsed.Number(_rankTolerance, 0),
            Threads = (int?)parsed.Whole(_threads, 1, JobRules.MaxThreads),
        };
    }

    private int? ReadRefinements(ParseResult parsed)
    {
        if ("auto".Equals(parsed.GetValue(_refine), StringComparison.OrdinalIgnoreCase))
            return null;
        return (int?)parsed.Whole(_refine, 0, JobRules.MaxRefinements, "auto or ");
    }
}
