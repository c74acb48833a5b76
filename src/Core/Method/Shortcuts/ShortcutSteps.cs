using System.Numerics;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>The four steps, with a shortcut after the second where R allows one.</summary>
internal static class ShortcutSteps
{
    /// <param name="a">The matrix.</param>
    /// <param name="g">The random matrix.</param>
    /// <param name="tolerance">What decides the rank.</param>
    /// <param name="route">The shortcut.</param>
    /// <param name="beforeGram">Called if the paper's step 3 is needed after all, which takes more memory.</param>
    public static Draft<T> Run<T>(WideMatrix a, SketchMatrix g, RankTolerance tolerance, Route route, Action beforeGram)
        where T : unmanaged, INumberBase<T>
    {
        Sketch<T> s = Step1Sketch.Run<T>(a, g);
        RankedQr<T> qr = Step2PivotedQr.Run(a, s, tolerance);

        // Only the paper's Y can decide doubtful rows.
        if (route == Route.Iterative && !qr.HasDoubtfulRows)
            return new(qr, Y: null);
        bool squares = route == Route.Squaring && !qr.HasDoubtfulRows && Squaring.IsSafe(qr.P, a.Threads);
        if (squares)
            qr.FreeInverse();
        else
            beforeGram();

        MatrixView<T> x = squares ? Squaring.Gram<T>(a, qr.P) : Step3Gram.Run(a, qr);
        InverseGram y = Step4Inverse.Run(a, x);
        return new(qr, y, squares);
    }
}
