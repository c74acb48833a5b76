using System.Numerics;

namespace Plumb.Kernels;

/// <summary>Householder QR without pivoting, a panel at a time.</summary>
internal static class Qr
{
    // Wider panels pass over the matrix less often and cost more themselves, so they pay only in a large one.
    // Both widths are whole micro-tiles at every vector width.
    private const int NarrowPanel = 48;
    private const int WidePanel = 96;
    private const int FewestStepsForWidePanels = 2000;

    /// <summary>Leaves R in the upper triangle of A, with a real diagonal and zeros below.</summary>
    public static void Factor<T>(MatrixView<T> a, int threads, CancellationToken cancellation)
        where T : unmanaged, INumberBase<T>
    {
        int steps = Math.Min(a.Rows, a.Columns);
        int width = PanelWidth(steps);
        BlockReflector<T> reflector = new(width, a.Columns, threads);
        for (int done = 0; done < steps; done += width)
        {
            cancellation.ThrowIfCancellationRequested();
            reflector.Eliminate(Trailing(a, done), Math.Min(width, steps - done));
        }
    }

    public static int PanelWidth(int steps) =>
        Math.Clamp(steps, 1, steps >= FewestStepsForWidePanels ? WidePanel : NarrowPanel);

    /// <summary>What remains to be factored after so many columns.</summary>
    public static MatrixView<T> Trailing<T>(MatrixView<T> a, int done)
        where T : unmanaged => a.Block(done, done, a.Rows - done, a.Columns - done);
}
