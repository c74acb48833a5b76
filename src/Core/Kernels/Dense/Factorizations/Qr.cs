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

    /// <summary>Wider panels pass over the matrix less often, and cost more themselves.</summary>
    public static int PanelWidth(int steps) => Math.Clamp(steps, 1, steps >= 2000 ? 96 : 48);

    public static MatrixView<T> Trailing<T>(MatrixView<T> a, int done)
        where T : unmanaged => a.Block(done, done, a.Rows - done, a.Columns - done);
}
