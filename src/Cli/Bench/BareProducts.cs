using Plumb.Blocks;
using Plumb.Data;
using Plumb.Kernels;
using Plumb.Method;
using Plumb.Problem;

namespace Plumb.Cli.Bench;

/// <summary>Products with a real wide matrix on Plumb's kernels, without the method. Long vectors lie one after another.</summary>
internal sealed class BareProducts
{
    private readonly LocalBlocks _blocks;
    private readonly Rounds _rounds;
    private readonly ShortSide _side;

    public BareProducts(MatrixData matrix, FactorOptions options, CancellationToken cancellation)
    {
        _blocks = new(new(matrix, 0), options.ThreadCount);
        _rounds = new(new(new(JobCommand.Factor) { Options = options }, matrix.Shape, new Dictionary<Role, MatrixShape>()), _blocks) { Cancellation = cancellation };
        _side = new(_rounds, new Dictionary<Role, DenseView>());
    }

    public int M => _rounds.Plan.M;

    public int Threads => _rounds.Threads;

    /// <summary>A·b, summed in so many doubles.</summary>
    public MatrixView<double> Multiply(LongArray<double> b, int limbs)
    {
        _blocks.Block = _blocks.Block with { Vectors = View(b) };
        ShortVectors zeros = new(M, (int)View(b).Rows);
        Products products = Open(zeros.Count);
        products.Run(RoundParts.Vectors | RoundParts.Forward, zeros, limbs);
        products.Gradient(zeros.High, default, null, zeros.High);
        return zeros.High;
    }

    /// <summary>result = b + A*·h.</summary>
    public void AddAdjoint(LongArray<double> b, MatrixView<double> h, LongArray<double> result)
    {
        _blocks.Block = _blocks.Block with { Vectors = View(b), Output = View(result) };
        Products products = Open(h.Columns);
        Array.Fill(products.StoreFactors, 1);
        products.Run(RoundParts.Vectors | RoundParts.Adjoint, h, LongOutput.Residual);
    }

    /// <summary>h ← A·A*·h.</summary>
    public void MultiplyByGram(MatrixView<double> h)
    {
        Products products = Open(h.Columns);
        products.Run(RoundParts.Adjoint | RoundParts.Forward, h);
        products.Gradient(h, default, null, h);
    }

    private Products Open(int count) => new(_rounds, _side, new int[M], count);

    private DenseView View(LongArray<double> vectors) => DenseView.RowMajor(vectors, Field.Real, vectors.Length / _rounds.Plan.N, _rounds.Plan.N);
}
