using Plumb.Data;
using Plumb.Kernels;
using Plumb.Problem;

namespace Plumb.Coordinator.Work;

/// <summary>A result that is sent at once, and small enough for memory.</summary>
internal sealed class MemorySink : ResultSink
{
    private readonly DenseView _values;
    private readonly DenseData _result;

    public MemorySink(OutputPlan plan)
    {
        Storage storage = Storage.Allocate(plan.Bytes);
        _values = plan.In(storage);
        _result = plan.ForUser(_values, storage);
    }

    public override void Write(long first, DenseView slice) => slice.CopyTo(_values.SliceColumns(first, slice.Columns));

    public override IMatrixSource Open(string scratch, CancellationToken cancellation) => _result;

    public override void Dispose() => _result.Dispose();
}
