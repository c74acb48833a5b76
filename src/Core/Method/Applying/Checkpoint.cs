using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>
/// The h of the last accurate pass, with its defect. What h has gained since is small, so plain products with that
/// bring the defect and the residual up to date.
/// </summary>
internal sealed class Checkpoint(WideMatrix a, Preconditioner p, int count)
{
    private readonly ShortVectors _change = new(a.RealRows, count);
    private readonly MatrixView<double> _defect = MatrixView.Allocate<double>(a.RealRows, count);

    /// <summary>Its own, so that the norms of the accurate pass stay where they are.</summary>
    private readonly Products _products = new(a, p.Exponents, count);

    public ShortVectors H { get; } = new(a.RealRows, count);

    public void Take(ShortVectors h, MatrixView<double> defect)
    {
        h.High.CopyTo(H.High);
        h.Low.CopyTo(H.Low);
        defect.CopyTo(_defect);
    }

    /// <summary>h less the checkpoint's, in one limb. It is valid until the next call.</summary>
    public ShortVectors ChangeTo(ShortVectors h)
    {
        for (int v = 0; v < count; v++)
        {
            Span<double> change = _change.High.Column(v);
            for (int i = 0; i < change.Length; i++)
                change[i] = (h[i, v] - H[i, v]).High;
        }

        return _change;
    }

    /// <summary>The defect at h, from one plain pass.</summary>
    public void UpdateDefect(ShortVectors h, MatrixView<double> defect)
    {
        ChangeTo(h).High.CopyTo(defect);
        _products.MultiplyByGram(defect);
        for (int v = 0; v < count; v++)
        {
            Span<double> column = defect.Column(v);
            ReadOnlySpan<double> before = _defect.Column(v);
            for (int i = 0; i < column.Length; i++)
                column[i] = before[i] - column[i];
        }
    }
}
