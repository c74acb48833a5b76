using System.Runtime.CompilerServices;

namespace Plumb.Kernels;

/// <summary>
/// Computes a <see cref="MicroTile"/>, which states the contract, in registers. One source serves every vector width,
/// and one compiled method every shape, since compiling several would hold up a short run.
/// </summary>
internal static unsafe class MicroKernel
{
    private const int BytesOf512Bits = 64;

    /// <summary>Read in place of a target that is overwritten, so that one ending serves both cases.</summary>
    private static ReadOnlySpan<double> Zeros => [0, 0, 0, 0, 0, 0, 0, 0];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Run(in MicroTile tile)
    {
        if (tile.HasPairs)
            Run<Pairs>(tile);
        else
            Run<Doubles>(tile);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Run<TNumbers>(in MicroTile tile)
        where TNumbers : struct
    {
        if (Simd.Bits == 512)
        {
            Run<Lanes512, TNumbers>(tile);
        }
        else if (Simd.Bits == 256)
        {
            Run<Lanes256, TNumbers>(tile);
        }
        else
        {
            // A micro-panel is two registers wide here, so the micro-tile is done in two halves.
            Run<Lanes128, TNumbers>(tile);
            Run<Lanes128, TNumbers>(
                tile with { Left = tile.Left + Lanes128.Count, Target = tile.Target + Lanes128.Count });
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Run<TLanes, TNumbers>(in MicroTile tile)
        where TLanes : unmanaged, ILanes<TLanes>
        where TNumbers : struct
    {
        // BlockSizes.MicroPanel, in a form that is a constant here.
        int microPanel = sizeof(TLanes) == BytesOf512Bits ? 8 : 4;
        double* left = tile.Left;
        double* right = tile.Right;
        nint leftStep = tile.LeftStep;
        nint lineStep = tile.RightLineStep;
        nint depthStep = tile.RightDepthStep;

        // The terms that all three micro-panels have, then those of the first two, then the first one's own.
        Sums<TLanes, TNumbers> sums = default;
        for (nint p = tile.ThirdDepth; p > 0; p--, left += microPanel, right += depthStep)
            sums.AddUpTo<Third>(left, leftStep, right, lineStep);
        for (nint p = tile.SecondDepth - tile.ThirdDepth; p > 0; p--, left += microPanel, right += depthStep)
            sums.AddUpTo<Second>(left, leftStep, right, lineStep);
        for (nint p = tile.FirstDepth - tile.SecondDepth; p > 0; p--, left += microPanel, right += depthStep)
            sums.AddUpTo<First>(left, leftStep, right, lineStep);

        sums.Store<First>(tile, tile.Target);
        if (tile.SecondDepth > 0)
            sums.Store<Second>(tile, tile.Target + tile.SquareStep);
        if (tile.ThirdDepth > 0)
            sums.Store<Third>(tile, tile.Target + (2 * tile.SquareStep));
    }

    // These name a micro-panel when a method is compiled, so that tests on them cost nothing.
    private struct First;

    private struct Second;

    private struct Third;

    // And these say what the operands hold.
    private struct Doubles;

    private struct Pairs;

    /// <summary>Eight columns at 512 bits, and otherwise four. The compiler keeps all of them in registers.</summary>
    private struct Sums<TLanes, TNumbers>
        where TLanes : unmanaged, ILanes<TLanes>
        where TNumbers : struct
    {
        private Column<TLanes, TNumbers> _c0, _c1, _c2, _c3, _c4, _c5, _c6, _c7;

        /// <summary>Adds one term to the micro-panels as far as the one named.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void AddUpTo<TMicroPanel>(double* left, nint leftStep, double* right, nint lineStep)
            where TMicroPanel : struct
        {
            TLanes first = TLanes.Load(left);
            TLanes second = typeof(TMicroPanel) != typeof(First) ? TLanes.Load(left + leftStep) : default;
            TLanes third = typeof(TMicroPanel) == typeof(Third) ? TLanes.Load(left + (2 * leftStep)) : default;
            _c0.AddUpTo<TMicroPanel>(ref first, ref second, ref third, right[0]);
            _c1.AddUpTo<TMicroPanel>(ref first, ref second, ref third, right[lineStep]);
            _c2.AddUpTo<TMicroPanel>(ref first, ref second, ref third, right[2 * lineStep]);
            _c3.AddUpTo<TMicroPanel>(ref first, ref second, ref third, right[3 * lineStep]);
            if (sizeof(TLanes) == BytesOf512Bits)
            {
                _c4.AddUpTo<TMicroPanel>(ref first, ref second, ref third, right[4 * lineStep]);
                _c5.AddUpTo<TMicroPanel>(ref first, ref second, ref third, right[5 * lineStep]);
                _c6.AddUpTo<TMicroPanel>(ref first, ref second, ref third, right[6 * lineStep]);
                _c7.AddUpTo<TMicroPanel>(ref first, ref second, ref third, right[7 * lineStep]);
            }
        }

        /// <summary>Writes the square of the micro-panel named.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Store<TMicroPanel>(in MicroTile tile, double* target)
            where TMicroPanel : struct
        {
            TLanes alpha = TLanes.Broadcast(tile.Alpha);
            double* source = tile.Overwrite ? (double*)Unsafe.AsPointer(in Zeros[0]) : target;
            nint step = tile.ColumnStep;
            nint sourceStep = tile.Overwrite ? 0 : step;
            _c0.Store<TMicroPanel>(target, source, ref alpha);
            _c1.Store<TMicroPanel>(target += step, source += sourceStep, ref alpha);
            _c2.Store<TMicroPanel>(target += step, source += sourceStep, ref alpha);
            _c3.Store<TMicroPanel>(target += step, source += sourceStep, ref alpha);
            if (sizeof(TLanes) == BytesOf512Bits)
            {
                _c4.Store<TMicroPanel>(target += step, source += sourceStep, ref alpha);
                _c5.Store<TMicroPanel>(target += step, source += sourceStep, ref alpha);
                _c6.Store<TMicroPanel>(target += step, source += sourceStep, ref alpha);
                _c7.Store<TMicroPanel>(target += step, source += sourceStep, ref alpha);
            }
        }
    }

    /// <summary>One column of the micro-tile: a register for each micro-panel.</summary>
    private struct Column<TLanes, TNumbers>
        where TLanes : unmanaged, ILanes<TLanes>
        where TNumbers : struct
    {
        private TLanes _first, _second, _third;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void AddUpTo<TMicroPanel>(ref TLanes first, ref TLanes second, ref TLanes third, double right)
            where TMicroPanel : struct
        {
            TLanes multiplier = TLanes.Broadcast(right);
            Accumulate(ref _first, ref first, ref multiplier);
            if (typeof(TMicroPanel) != typeof(First))
                Accumulate(ref _second, ref second, ref multiplier);
            if (typeof(TMicroPanel) == typeof(Third))
                Accumulate(ref _third, ref third, ref multiplier);
        }

        /// <summary>target = source + α·sum.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Store<TMicroPanel>(double* target, double* source, ref TLanes alpha)
            where TMicroPanel : struct
        {
            TLanes sum = typeof(TMicroPanel) == typeof(First) ? _first
                : typeof(TMicroPanel) == typeof(Second) ? _second
                : _third;
            if (typeof(TNumbers) == typeof(Pairs))
                sum = SinglePairs.Total(sum);
            TLanes result = *(TLanes*)source;
            InPlace.Accumulate(ref result, ref sum, ref alpha);
            *(TLanes*)target = result;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void Accumulate(ref TLanes sum, ref TLanes x, ref TLanes y)
        {
            if (typeof(TNumbers) == typeof(Pairs))
                SinglePairs.Accumulate(ref sum, ref x, ref y);
            else
                InPlace.Accumulate(ref sum, ref x, ref y);
        }
    }
}
