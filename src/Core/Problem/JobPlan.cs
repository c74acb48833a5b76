using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Problem;

/// <summary>
/// One input beside the matrix. Reading its source along <paramref name="Axis"/> gives Count rows and Length columns.
/// A long one is cut like the matrix and goes to the blocks; a short one goes to the job whole.
/// </summary>
internal sealed record OperandPlan(Role Role, Axis Axis, long Length, int Count, Field Field, bool IsLong);

/// <summary>A result, computed as Count rows by Length columns. Users get its transpose, or a list if it is flat.</summary>
internal sealed record OutputPlan(long Length, int Count, Field Field, bool IsFlat, bool IsLong);

/// <summary>A job checked against the sizes of its inputs: what is long, what is short, and what comes out.</summary>
internal sealed class JobPlan
{
    /// <summary>Throws <see cref="InvalidInputException"/> for options or sizes that do not go together.</summary>
    public JobPlan(JobSpec spec, MatrixShape matrix, IReadOnlyDictionary<Role, MatrixShape> operands)
    {
        (Spec, Matrix) = (spec, matrix);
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
        if (Find(Role.Vectors) is not { } vectors)
            return;

        OperandPlan? offset = Find(Role.Offset);
        if (offset is not null && offset.Count != 1 && offset.Count != vectors.Count)
            throw new InvalidInputException(Role.Offset, $"there are {offset.Count} offsets for {vectors.Count} vectors; give one, or one for each");
        Field field = matrix.Field == Field.Complex || vectors.Field == Field.Complex || offset?.Field == Field.Complex ? Field.Complex : Field.Real;
        Result = new(Unknowns, vectors.Count, field, operands[Role.Vectors].IsFlat, IsWide);
        if (spec.WantResidual)
            Residual = Result with { Length = Equations, IsLong = !IsWide };
    }

    public JobSpec Spec { get; }

    public MatrixShape Matrix { get; }

    /// <summary>Reading the matrix along this axis gives the wide A that the blocks hold.</summary>
    public Axis LongAxis { get; }

    public int M => (int)Matrix.Across(LongAxis);

    public long N => Matrix.Along(LongAxis);

    /// <summary>Whether the unknowns, after any transpose, are the long side.</summary>
    public bool IsWide => LongAxis == Axis.Columns != Spec.Transpose;

    public long Equations => IsWide ? M : N;

    public long Unknowns => IsWide ? N : M;

    public IReadOnlyList<OperandPlan> Operands { get; }

    /// <summary>Null for a job that only factors.</summary>
    public OutputPlan? Result { get; }

    public OutputPlan? Residual { get; }

    /// <summary>What goes into <see cref="Blocks.Block.Vectors"/>.</summary>
    public OperandPlan? LongVectors => IfLong(Role.Vectors) ?? IfLong(Role.Offset);

    /// <summary>What goes into <see cref="Blocks.Block.Scaling"/>.</summary>
    public OperandPlan? LongScaling => IfLong(Role.Scale) ?? IfLong(Role.Weights);

    /// <summary>What the blocks write into <see cref="Blocks.Block.Output"/>: the result, the residual or nothing.</summary>
    public OutputPlan? LongOutput => Result is { IsLong: true } ? Result : Residual is { IsLong: true } ? Residual : null;

    public OperandPlan? Find(Role role)
    {
        for (int i = 0; i < Operands.Count; i++)
        {
            if (Operands[i].Role == role)
                return Operands[i];
        }

        return null;
    }

    private OperandPlan? IfLong(Role role) => Find(role) is { IsLong: true } operand ? operand : null;

    private OperandPlan PlanOperand(Role role, MatrixShape shape)
    {
        bool perUnknown = role == Role.Scale || (role == Role.Vectors && Spec.Command == JobCommand.Project);
        long length = perUnknown ? Unknowns : Equations;
        Axis axis = shape.Rows == 1 && length != 1 ? Axis.Columns : Axis.Rows;
        if (shape.Along(axis) != length)
        {
            string hint = role == Role.Vectors && shape.Along(axis) == (perUnknown ? Equations : Unknowns) ? "; the transposed matrix would fit (--transpose)" : "";
            throw new InvalidInputException(
                role, $"a vector has {shape.Along(axis)} entries, but the {Equations}×{Unknowns} matrix needs {length}, one for each {(perUnknown ? "column" : "row")}{hint}");
        }

        long count = shape.Across(axis);
        if (count == 0)
            throw new InvalidInputException(role, "there are no vectors");
        if (role is Role.Scale or Role.Weights && (count != 1 || shape.Field != Field.Real))
            throw new InvalidInputException(role, $"the {(role == Role.Scale ? "scale" : "weights")} must be one real vector");
        if (count * M > JobRules.MaxShortEntries)
            throw new InvalidInputException(role, $"{count} vectors are too many for one job on this matrix; send at most {JobRules.MaxShortEntries / M} at a time");
        return new(role, axis, length, (int)count, shape.Field, perUnknown == IsWide);
    }
}
