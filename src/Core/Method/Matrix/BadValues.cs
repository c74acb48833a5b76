using System.Numerics;
using Plumb.Blocks;
using Plumb.Data;
using Plumb.Kernels;
using Plumb.Problem;

namespace Plumb.Method;

/// <summary>Refuses a value that is not finite, or a negative weight, and names its place in its input.</summary>
internal static class BadValues
{
    public static void Refuse(Inspection found, JobPlan plan)
    {
        if (found.FirstBad(Inspection.Input.Matrix) is { } inMatrix)
            throw Error(Role.Matrix, plan.LongAxis, inMatrix);
        if (found.FirstBad(Inspection.Input.Vectors) is { } inVectors)
            throw Error(plan.LongVectors!, inVectors);
        if (found.FirstBad(Inspection.Input.Scaling) is { } inScaling)
            throw Error(plan.LongScaling!, inScaling);
    }

    /// <summary>For a short input, with one vector in each row.</summary>
    public static void Refuse(DenseView values, OperandPlan operand)
    {
        for (long v = 0; v < values.Rows; v++)
        {
            for (long i = 0; i < values.Columns; i++)
            {
                Complex value = values[v, i];
                if (!double.IsFinite(value.Real) || (operand.Role == Role.Weights && value.Real < 0))
                    throw Error(operand, new(v, i, value.Real));
                if (!double.IsFinite(value.Imaginary))
                    throw Error(operand, new(v, i, value.Imaginary));
            }
        }
    }

    private static InvalidInputException Error(OperandPlan operand, BadValue bad) =>
        Error(operand.Role, operand.Axis, bad);

    /// <param name="role">The input.</param>
    /// <param name="axis">Its axis that became the blocks' columns.</param>
    /// <param name="bad">The value, with its place as the blocks have it.</param>
    private static InvalidInputException Error(Role role, Axis axis, BadValue bad)
    {
        (long row, long column) = axis == Axis.Columns ? (bad.Row, bad.Column) : (bad.Column, bad.Row);
        string cause = bad.Value switch
        {
            double.NaN => "NaN is not a finite number",
            double.PositiveInfinity or double.NegativeInfinity => "inf is not a finite number",
            _ => "a weight is negative",
        };
        return new(role, $"row {row + 1}, column {column + 1}: {cause}");
    }
}
