using Plumb.Data;

namespace Plumb.Problem;

/// <summary>Which options, inputs and sizes make a job.</summary>
internal static class JobRules
{
    /// <summary>The most for m times the count of vectors.</summary>
    public const long MaxShortEntries = 1 << 27;

    private const long MaxSketchEntries = 1L << 31;
    private const int MaxRefinements = 100;
    private const int MaxThreads = 1024;

    public static void Check(JobSpec spec, MatrixShape matrix, Axis longAxis, IReadOnlyDictionary<Role, MatrixShape> operands)
    {
        long m = matrix.Across(longAxis);
        if (matrix.Rows == 0 || matrix.Columns == 0)
            throw new InvalidInputException(Role.Matrix, $"the matrix is empty ({matrix.Rows}×{matrix.Columns})");
        if (m > MatrixShape.MaxShortSide)
            throw new InvalidInputException(Role.Matrix, $"the matrix is {matrix.Rows}×{matrix.Columns}, but its short side may be at most {MatrixShape.MaxShortSide}");
        CheckOptions(spec.Options, m);

        bool solves = spec.Command is JobCommand.Project or JobCommand.Lstsq;
        bool isTall = longAxis == Axis.Columns == spec.Transpose;
        Require(solves == operands.ContainsKey(Role.Vectors), solves ? "the job needs vectors" : "the job takes no vectors");
        Require(double.IsFinite(spec.Ridge) && spec.Ridge >= 0, "the ridge must be a finite number, 0 or more");
        Require(spec.Command != JobCommand.Project || (spec.Ridge == 0 && !operands.ContainsKey(Role.Weights)), "weights and a ridge belong to least squares, not to a projection");
        Require(spec.Command != JobCommand.Lstsq || !operands.ContainsKey(Role.Scale), "a scale belongs to a projection, not to least squares");
        Require(!operands.ContainsKey(Role.Scale) || (spec.Ridge == 0 && !operands.ContainsKey(Role.Weights)), "a scale cannot be combined with weights or a ridge");
        Require(!operands.ContainsKey(Role.Offset) || (spec.Command == JobCommand.Project && spec.Onto == Subspace.Null), "an offset goes only with a projection onto the null space");
        Require(!spec.WantResidual || spec.Command == JobCommand.Lstsq, "only least squares has a residual");
        Require(spec.UnpenalisedTerms == 0 || (isTall && spec.UnpenalisedTerms > 0 && spec.UnpenalisedTerms <= m), "unpenalised terms need the equations on the long side");
        Require(
            !spec.WantStatistics || (isTall && spec.Command == JobCommand.Lstsq && Math.Min(operands[Role.Vectors].Rows, operands[Role.Vectors].Columns) == 1),
            "statistics need least squares with one right-hand side and the equations on the long side");
    }

    private static void CheckOptions(FactorOptions options, long m)
    {
        Require(Enum.IsDefined(options.Sketch) && Enum.IsDefined(options.Method), "unknown sketch or method");
        long largest = Math.Min(MaxSketchEntries / m, Kernels.SketchMatrix.MaxSize);
        if (options.SketchSize is { } l && (l < m || l > largest))
            throw new InvalidInputException($"the sketch size is {l}, but must be from {m}, the short side, to {largest}");
        if (options.Refinements is < 0 or > MaxRefinements)
            throw new InvalidInputException($"the steps of refinement must be from 0 to {MaxRefinements}");
        if (options.Threads is < 1 or > MaxThreads)
            throw new InvalidInputException($"the thread count must be from 1 to {MaxThreads}");
        Require(options.RankTolerance is null or (>= 0 and < 1), "the rank tolerance must be at least 0 and below 1");
    }

    private static void Require(bool condition, string message)
    {
        if (!condition)
            throw new InvalidInputException(message);
    }
}
