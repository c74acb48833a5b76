using Plumb.Data;
using Plumb.Problem;
using Plumb.Running;

namespace Plumb.Regression;

/// <summary>Solves on this process's threads.</summary>
internal sealed class ThreadSolver(CancellationToken cancellation) : ISolver
{
    public Solution Solve(RegressionProblem problem)
    {
        try
        {
            JobResult result = Run(problem);
            return Solution.Of(result.Result!.Value.Transposed, result.Statistics!, result.Warnings);
        }
        catch (InvalidInputException exception) when (exception.Role is not null)
        {
            // Core knows an input only by its role, and here they all come from the table.
            throw new InvalidInputException($"{problem.TableName}: {exception.Message}", exception);
        }
    }

    private JobResult Run(RegressionProblem problem)
    {
        MatrixData design = problem.Inputs[Role.Matrix];
        Dictionary<Role, IMatrixSource> operands = [];
        Dictionary<Role, MatrixShape> shapes = [];
        foreach ((Role role, MatrixData data) in problem.Inputs)
        {
            if (role != Role.Matrix)
            {
                operands[role] = data;
                shapes[role] = data.Shape;
            }
        }

        JobPlan plan = new(problem.Spec, design.Shape, shapes);
        using ThreadHost host = new(plan, design, operands, cancellation);
        return new Job(plan).Run(host, cancellation);
    }
}
