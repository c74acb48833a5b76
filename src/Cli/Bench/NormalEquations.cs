using Plumb.Kernels;

namespace Plumb.Cli.Bench;

/// <summary>
/// The baseline: b − A*·(A·A*)⁻¹·A·b. A·A* is factored by QR, since from κ = 10⁸ on it is not positive definite once
/// rounded.
/// </summary>
internal sealed class NormalEquations
{
    private readonly BareProducts _products;
    private readonly MatrixView<double> _r;
    private readonly MatrixView<double> _qAdjoint;

    public NormalEquations(BareProducts products)
    {
        int m = products.M;
        MatrixView<double> both = MatrixView.Allocate<double>(m, 2 * m);
        _products = products;
        _r = both.Block(0, 0, m, m);
        _qAdjoint = both.Block(0, m, m, m);

        // [I | I] becomes [A·A* | I], whose QR leaves [R | Q*].
        for (int i = 0; i < m; i++)
            _r[i, i] = _qAdjoint[i, i] = 1;
        products.MultiplyByGram(_r);
        Qr.Factor(both, products.Threads, default);
    }

    public void Project(LongArray<double> vectors, LongArray<double> result)
    {
        MatrixView<double> c = _products.Multiply(vectors, limbs: 1);

        // h = −R⁻¹·Q*·c
        MatrixView<double> h = MatrixView.Allocate<double>(c.Rows, c.Columns);
        Gemm.Multiply(-1, _qAdjoint, Op.None, c, Op.None, 0, h, _products.Threads);
        Triangular.Solve(_r, Op.None, h, _products.Threads);

        _products.AddAdjoint(vectors, h, result);
    }
}
