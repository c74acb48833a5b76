using System.Numerics;

namespace Plumb.Kernels;

/// <summary>Blocked Householder QR without pivoting.</summary>
internal static class Qr
{
    /// <summary>Leaves R in the upper triangle of A, with a real diagonal and zeros below.</summary>
    public static void Factor<T>(MatrixView<T> a, int threads, CancellationToken cancellation)
        where T : unmanaged, INumberBase<T>
    {
        int steps = Math.Min(a.Rows, a.Columns), width = PanelWidth(steps);
        BlockReflector<T> reflector = new(width, a.Columns, threads);
        for (int j = 0; j < steps; j += width)
        {
            cancellation.ThrowIfCancellationRequested();
            int count = Math.Min(width, steps - j);
            reflector.Eliminate(Trailing(a, j), count);
            reflector.WriteTriangle(Trailing(a, j), count);
        }
    }

    /// <summary>Replaces a tall A by the Q of A = Q·R, whose columns are orthonormal whatever the rank of A.</summary>
    public static void FormQ<T>(MatrixView<T> a, int threads)
        where T : unmanaged, INumberBase<T>
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(a.Rows, a.Columns);
        int m = a.Columns, width = PanelWidth(m);
        BlockReflector<T> reflector = new(width, m, threads);
        MatrixView<T> triangles = MatrixView.Allocate<T>(width, m), panel = MatrixView.Allocate<T>(a.Rows, width);
        for (int j = 0; j < m; j += width)
            reflector.Eliminate(Trailing(a, j), Math.Min(width, m - j)).CopyTo(triangles.Block(0, j, width, m - j));
        for (int j = Blocking.RoundUp(m, width) - width; j >= 0; j -= width)
        {
            int count = Math.Min(width, m - j);
            MatrixView<T> v = panel.Block(0, 0, a.Rows - j, count);
            a.Block(j, j, v.Rows, count).CopyTo(v);
            a.Block(0, j, a.Rows, count).Clear();
            for (int i = j; i < j + count; i++)
                a[i, i] = Scalar.From<T>(1);
            reflector.Apply(v, triangles.Block(0, j, count, count), Op.None, Trailing(a, j));
        }
    }

    /// <summary>Wider panels pass over the matrix less often, and cost more themselves.</summary>
    public static int PanelWidth(int steps) => Math.Clamp(steps, 1, steps >= 2000 ? 96 : 48);

    public static MatrixView<T> Trailing<T>(MatrixView<T> a, int done)
        where T : unmanaged => a.Block(done, done, a.Rows - done, a.Columns - done);
}
