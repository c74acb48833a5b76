using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Problem;

/// <summary>
/// Which options, inputs and sizes make a job. Each check throws <see cref="InvalidInputException"/>.
/// </summary>
internal static class JobRules
{
    // Far beyond any use: these only catch a slip of the finger.
    public const int MaxRefinements = 100;
    public const int MaxThreads = 1024;

    /// <summary>
    /// The most for m times the count of vectors: 1 GiB for each of the several copies that a job keeps.
    /// </summary>
    private const long MaxShortEntries = 1 << 27;

    private const long MaxSketchEntries = 1L << 31;

    public static void Check(
        JobSpec spec, MatrixShape matrix, Axis longAxis, IReadOnlyDictionary<Role, MatrixShape> operands)
    {
        long m = matrix.Across(longAxis);
        CheckSize(matrix, m);
        CheckOptions(spec.Options, m);
        CheckInputs(spec, operands);

        bool isTall = !spec.IsWide(longAxis);
        if (spec.UnpenalisedTerms != 0)
        {
            Require(
                isTall && spec.UnpenalisedTerms > 0 && spec.UnpenalisedTerms <= m,
                "unpenalised terms need the equations on the long side");
        }

        if (spec.WantStatistics)
        {
            Require(
                isTall && spec.Command == JobCommand.Lstsq && IsOneVector(operands[Role.Vectors]),
                "statistics need least squares with one right-hand side and the equations on the long side");
        }
    }

    public static void CheckCount(Role role, long count, Field field, int m)
    {
        if (count == 0)
            throw new InvalidInputException(role, "there are no vectors");
        if (role is Role.Scale or Role.Weights && (count != 1 || field != Field.Real))
        {
            string name = role == Role.Scale ? "scale" : "weights";
            throw new InvalidInputException(role, $"the {name} must be one real vector");
        }

        if (count * m > MaxShortEntries)
        {
            throw new InvalidInputException(
                role,
                $"{count} vectors are too many for one job on this matrix; "
                + $"send at most {MaxShortEntries / m} at a time");
        }
    }

    private static void CheckSize(MatrixShape matrix, long m)
    {
        if (matrix.Rows == 0 || matrix.Columns == 0)
            throw new InvalidInputException(Role.Matrix, $"the matrix is empty ({matrix.Rows}×{matrix.Columns})");
        if (m > MatrixShape.MaxShortSide)
        {
            throw new InvalidInputException(
                Role.Matrix,
                $"the matrix is {matrix.Rows}×{matrix.Columns}, "
                + $"but its short side may be at most {MatrixShape.MaxShortSide}");
        }
    }

    private static void CheckOptions(FactorOptions options, long m)
    {
        Require(Enum.IsDefined(options.Sketch) && Enum.IsDefined(options.Method), "unknown sketch or method");
        long largest = Math.Min(MaxSketchEntries / m, SketchMatrix.MaxSize);
        if (options.SketchSize is { } l && (l < m || l > largest))
        {
            throw new InvalidInputException(
                $"the sketch size is {l}, but must be from {m}, the short side, to {largest}");
        }

        if (options.Refinements is < 0 or > MaxRefinements)
            throw new InvalidInputException($"the steps of refinement must be from 0 to {MaxRefinements}");
        if (options.Threads is < 1 or > MaxThreads)
            throw new InvalidInputException($"the thread count must be from 1 to {MaxThreads}");
        Require(options.Tolerance is null or (>= 0 and < 1), "the tolerance must be at least 0 and below 1");
        Require(options.RankTolerance is null or (>= 0 and < 1), "the rank tolerance must be at least 0 and below 1");
    }

    private static void CheckInputs(JobSpec spec, IReadOnlyDictionary<Role, MatrixShape> operands)
    {
        bool isProject = spec.Command == JobCommand.Project;
        bool isOntoNullSpace = isProject && spec.Onto == Subspace.Null;
        bool isLstsq = spec.Command == JobCommand.Lstsq;
        bool hasScale = operands.ContainsKey(Role.Scale);
        bool hasWeightsOrRidge = spec.Ridge != 0 || operands.ContainsKey(Role.Weights);

        if (isProject || isLstsq)
            Require(operands.ContainsKey(Role.Vectors), "the job needs vectors");
        else
            Require(!operands.ContainsKey(Role.Vectors), "the job takes no vectors");
        Require(double.IsFinite(spec.Ridge) && spec.Ridge >= 0, "the ridge must be a finite number, 0 or more");
        if (isProject)
            Require(!hasWeightsOrRidge, "weights and a ridge belong to least squares, not to a projection");
        if (isLstsq)
            Require(!hasScale, "a scale belongs to a projection, not to least squares");
        if (hasScale)
            Require(!hasWeightsOrRidge, "a scale cannot be combined with weights or a ridge");
        if (operands.ContainsKey(Role.Offset))
            Require(isOntoNullSpace, "an offset goes only with a projection onto the null space");
        if (spec.WantResidual)
            Require(isLstsq, "only least squares has a residual");
    }

    private static bool IsOneVector(MatrixShape shape) => Math.Min(shape.Rows, shape.Columns) == 1;

    private static void Require(bool condition, string message)
    {
        if (!condition)
            throw new InvalidInputException(message);
    }
}
