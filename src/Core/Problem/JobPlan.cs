using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Problem;

/// <summary>A job checked against the sizes of its inputs: what is long, what is short, and what comes out.</summary>
internal sealed class JobPlan
{
    /// <summary>Throws <see cref="InvalidInputException"/> for options or sizes that do not go together.</summary>
    public JobPlan(JobSpec spec, MatrixShape matrix, IReadOnlyDictionary<Role, MatrixShape> operands)
    {
        Spec = spec;
        Matrix = matrix;
        LongAxis = spec.LongAxis ?? matrix.LongAxis;
        JobRules.Check(spec, matrix, LongAxis, operands);

        List<OperandPlan> plans = [];
        foreach (Role role in (ReadOnlySpan<Role>)[Role.Vectors, Role.Offset, Role.Scale, Role.Weights])
        {
            if (operands.TryGetValue(role, out MatrixShape shape))
                plans.Add(PlanOperand(role, shape));
        }

        Operands = plans;
        if (spec.Command == JobCommand.Leverage)
            Result = new(N, 1, Field.Real, IsFlat: true, IsLong: true);
        else if (Find(Role.Vectors) is { } vectors)
            Result = PlanResult(vectors, operands[Role.Vectors].IsFlat);
        if (spec.WantResidual)
            Residual = Result! with { Length = Equations, IsLong = !IsWide };
    }

    public JobSpec Spec { get; }

    public MatrixShape Matrix { get; }

    /// <summary>Reading the matrix along this axis gives the wide A that the blocks hold.</summary>
    public Axis LongAxis { get; }

    public int M => (int)Matrix.Across(LongAxis);

    public long N => Matrix.Along(LongAxis);

    /// <summary>What a row of A is in the user's matrix.</summary>
    public string RowNoun => LongAxis == Axis.Columns ? "row" : "column";

    /// <summary>Whether the unknowns, after any transpose, are the long side.</summary>
    public bool IsWide => Spec.IsWide(LongAxis);

    public long Equations => IsWide ? M : N;

    public long Unknowns => IsWide ? N : M;

    public IReadOnlyList<OperandPlan> Operands { get; }

    /// <summary>Null for a job that only factors.</summary>
    public OutputPlan? Result { get; }

    public OutputPlan? Residual { get; }

    /// <summary>The scale or the weights; a job has at most one of them.</summary>
    public OperandPlan? Scaling => Find(Role.Scale) ?? Find(Role.Weights);

    /// <summary>Whether the job is on the bare matrix, with no scale, weights or ridge.</summary>
    public bool IsBare => Scaling is null && Spec.Ridge == 0;

    /// <summary>Whether the job needs the entries of Y, and not only products with it.</summary>
    public bool NeedsY => Spec.Command == JobCommand.Leverage || Spec.WantStatistics;

    public Demand Demand => Spec.Demand;

    /// <summary>The vectors that the blocks hold.</summary>
    public OperandPlan? LongVectors => IfLong(Find(Role.Vectors)) ?? IfLong(Find(Role.Offset));

    /// <summary>The scaling that the blocks hold.</summary>
    public OperandPlan? LongScaling => IfLong(Scaling);

    /// <summary>What the blocks write: the result, the residual or nothing.</summary>
    public OutputPlan? LongOutput => IfLong(Result) ?? IfLong(Residual);

    public OperandPlan? Find(Role role)
    {
        // An enumerator would allocate.
        for (int i = 0; i < Operands.Count; i++)
        {
            if (Operands[i].Role == role)
                return Operands[i];
        }

        return null;
    }

    private static OperandPlan? IfLong(OperandPlan? operand) => operand is { IsLong: true } ? operand : null;

    private static OutputPlan? IfLong(OutputPlan? output) => output is { IsLong: true } ? output : null;

    private OperandPlan PlanOperand(Role role, MatrixShape shape)
    {
        bool perUnknown = role == Role.Scale || (role == Role.Vectors && Spec.Command == JobCommand.Project);
        long length = perUnknown ? Unknowns : Equations;

        // Vectors stand in columns, but a single row is one vector too.
        Axis axis = shape.Rows == 1 && length != 1 ? Axis.Columns : Axis.Rows;
        if (shape.Along(axis) != length)
            throw WrongLength(role, shape.Along(axis), perUnknown);

        long count = shape.Across(axis);
        JobRules.CheckCount(role, count, shape.Field, M);
        return new(role, axis, length, (int)count, shape.Field, IsLong: perUnknown == IsWide);
    }

    private InvalidInputException WrongLength(Role role, long actual, bool perUnknown)
    {
        (long needed, long otherSide, string noun) =
            perUnknown ? (Unknowns, Equations, "column") : (Equations, Unknowns, "row");
        string message =
            $"a vector has {actual} entries, but the {Equations}×{Unknowns} matrix needs {needed}, one for each {noun}";
        if (role == Role.Vectors && actual == otherSide)
            message += $"; the transposed matrix would fit ({Spec.Names.Transpose})";
        return new(role, message);
    }

    private OutputPlan PlanResult(OperandPlan vectors, bool isFlat)
    {
        OperandPlan? offset = Find(Role.Offset);
        if (offset is not null && offset.Count != 1 && offset.Count != vectors.Count)
        {
            throw new InvalidInputException(
                Role.Offset,
                $"there are {offset.Count} offsets for {vectors.Count} vectors; give one, or one for each");
        }

        bool isComplex = Matrix.Field == Field.Complex
            || vectors.Field == Field.Complex
            || offset?.Field == Field.Complex;
        return new(Unknowns, vectors.Count, isComplex ? Field.Complex : Field.Real, isFlat, IsLong: IsWide);
    }
}
