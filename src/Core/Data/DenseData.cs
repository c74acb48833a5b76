using Plumb.Kernels;

namespace Plumb.Data;

/// <summary>A dense matrix, stored by rows or by columns.</summary>
internal sealed class DenseData(DenseView view, params IDisposable[] owned) : MatrixData(owned)
{
    public DenseView View { get; } = view;

    /// <summary>Whether its file or caller had it as a list; it then has one column.</summary>
    public bool IsFlat { get; init; }

    public override MatrixShape Shape => MatrixShape.Dense(View.Rows, View.Columns, View.Field, IsFlat);

    public override MatrixData Read(Axis axis, long start, long count) =>
        new DenseData((axis == Axis.Columns ? View : View.Transposed).SliceColumns(start, count));

    public override DenseView ToDense() => View;
}
