using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Problem;

/// <summary>
/// One input beside the matrix. Reading its source along <paramref name="Axis"/> gives Count rows and Length columns.
/// A long one is cut like the matrix and goes to the blocks; a short one goes to the job whole.
/// </summary>
internal sealed record OperandPlan(Role Role, Axis Axis, long Length, int Count, Field Field, bool IsLong)
{
    /// <summary>All of it, in a copy that outlives the source.</summary>
    public DenseView CopyFrom(IMatrixSource source)
    {
        using MatrixData data = source.Read(Axis, 0, Length);
        DenseView copy = DenseView.Allocate(data.Field, data.Rows, data.Columns);
        data.ToDense().CopyTo(copy);
        return copy;
    }
}
