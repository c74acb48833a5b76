using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Plumb.Data;
using Plumb.Kernels;
using Plumb.Method;
using Plumb.Problem;
using Plumb.Running;

namespace Plumb.Core.Tests;

/// <summary>Runs whole jobs, which tell more than the library does: warnings, precision and statistics.</summary>
internal static class Jobs
{
    /// <summary>Each operand has its vectors in columns. A null one is left out.</summary>
    public static JobResult Run(JobSpec spec, MatrixData matrix, params (Role Role, Complex[,] Values)[] operands) =>
        Run(spec, _ => null, matrix, operands);

    /// <summary>By a strategy of the test's own, or with null by the cost model's.</summary>
    public static JobResult Run(
        JobSpec spec,
        Func<JobPlan, Strategy?> strategy,
        MatrixData matrix,
        params (Role Role, Complex[,] Values)[] operands)
    {
        var given = operands.Where(operand => operand.Values is not null);
        var data = given.ToDictionary(operand => operand.Role, operand => Data(operand.Values, Form.ColumnMajor));
        JobPlan plan = new(spec, matrix.Shape, data.ToDictionary(pair => pair.Key, pair => pair.Value.Shape));
        var sources = data.ToDictionary(pair => pair.Key, IMatrixSource (pair) => pair.Value);
        using ThreadHost host = new(plan, matrix, sources);
        return new Job(plan) { Strategy = strategy(plan) }.Run(host);
    }

    public static MatrixData Data(Complex[,] values, Form form) =>
        Matrix<Complex>.Build.DenseOfArray(values).As(form).Data;

    public static Complex[,] Column(double[] values) =>
        values is null ? null : Table(values.Length, 1, (i, _) => values[i]);

    /// <summary>A computed result, with its vectors in columns.</summary>
    public static Complex[,] Columns(DenseView? result) =>
        Table((int)result.Value.Columns, (int)result.Value.Rows, (i, j) => result.Value[j, i]);

    public static Complex[,] Table(int rows, int columns, Func<int, int, Complex> entry)
    {
        var table = new Complex[rows, columns];
        for (int i = 0; i < rows; i++)
        {
            for (int j = 0; j < columns; j++)
                table[i, j] = entry(i, j);
        }

        return table;
    }
}
