using Plumb.Blocks;
using Plumb.Coordinator.Engine;
using Plumb.Kernels;
using Plumb.Operators;
using Plumb.Problem;
using Plumb.Running;

namespace Plumb.Cli.Backends;

/// <summary>A cluster that lives inside this process for as long as one job does, with that job's data on it.</summary>
internal sealed class WorkersHost : IJobHost
{
    private readonly InProcessCluster _cluster;
    private readonly HeldMatrix _matrix;
    private readonly ClusterHost _host;

    public WorkersHost(int workers, JobRequest request, OpenedJob job, CancellationToken cancellation)
    {
        JobPlan plan = job.Plan;
        OperatorCatalog operators = OperatorAssemblies.Load(request.OperatorAssemblies);
        _cluster = new(workers, plan.Spec.Options.ThreadCount, operators, cancellation);
        try
        {
            DataOrigin origin = request.Matrix.IsOperator
                ? new DataOrigin.Operator(request.Matrix.Name)
                : new DataOrigin.Streamed(job.Matrix);
            (JobPlan, bool) purpose = (plan, job.Saved is not null);
            _matrix = _cluster.Engine.Hold(request.Matrix.Name, origin, plan.LongAxis, cancellation, purpose);
            _matrix.WaitUntilLoaded(null, cancellation);

            var operands = job.Operands.ToDictionary(
                operand => operand.Key,
                DataOrigin (operand) => new DataOrigin.Streamed(operand.Value));
            _host = new(_matrix, "job", plan, operands, operand => operand.CopyFrom(job.Operands[operand.Role]));
        }
        catch
        {
            _matrix?.Dispose();
            _cluster.Dispose();
            throw;
        }
    }

    public IColumnBlocks Blocks => _host.Blocks;

    public DenseView? LongOutput => _host.LongOutput;

    public IEnumerable<string> Warnings => _host.Warnings;

    public DenseView ReadShort(OperandPlan operand) => _host.ReadShort(operand);

    public void Dispose()
    {
        _host.Dispose();
        _matrix.Dispose();
        _cluster.Dispose();
    }
}
