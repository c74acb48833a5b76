using Plumb.Blocks;
using Plumb.Data;
using Plumb.Kernels;
using Plumb.Method;
using Plumb.Problem;

namespace Plumb.Cli.Bench;

/// <summary>
/// Products with a real wide matrix on Plumb's kernels, without the method. Long vectors lie one after another.
/// </summary>
internal sealed class BareProducts
{
    private readonly LocalBlocks _blocks;
    private readonly WideMatrix _a;

    public BareProducts(MatrixData matrix, FactorOptions options, CancellationToken cancellation)
    {
        JobSpec spec = new(JobCommand.Factor) { Options = options };
        JobPlan plan = new(spec, matrix.Shape, new Dictionary<Role, MatrixShape>());
        _blocks = new(new(matrix, 0), options.ThreadCount);
        _a = new(plan, _blocks, shortScaling: null, new() { Cancellation = cancellation });
    }

    public int M => _a.M;

    public int Threads => _a.Threads;

    /// <summary>A·b, summed in so many doubles.</summary>
    public MatrixView<double> Multiply(LongArray<double> b, int limbs)
    {
        _blocks.Block = _blocks.Block with { Vectors = View(b) };
        ShortVectors zeros = new(M, (int)View(b).Rows);
        Products products = Open(zeros.Count);
        products.RunResidual(ProductTerms.Vectors | ProductTerms.Forward, zeros, limbs);
        products.CollectDefect(zeros, offsets: null, zeros.High);
        return zeros.High;
    }

    /// <summary>result = b + A*·h.</summary>
    public void AddAdjoint(LongArray<double> b, MatrixView<double> h, LongArray<double> result)
    {
        _blocks.Block = _blocks.Block with { Vectors = View(b), Output = View(result) };
        Products products = Open(h.Columns);
        Array.Fill(products.StoreMultipliers, 1);
        products.RunImage(ProductTerms.Vectors, h, LongOutput.Residual);
    }

    /// <summary>h ← A·A*·h.</summary>
    public void MultiplyByGram(MatrixView<double> h) => Open(h.Columns).MultiplyByGram(h);

    private Products Open(int count) => new(_a, exponents: new int[M], count);

    private DenseView View(LongArray<double> vectors) =>
        DenseView.RowMajor(vectors, Field.Real, vectors.Length / _a.N, _a.N);
}
