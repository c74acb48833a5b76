using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Plumb.Kernels;

/// <summary>Computes a <see cref="MicroTile"/> in registers. One source serves every vector width, and one compiled method every shape of tile.</summary>
internal static unsafe class MicroKernel
{
    /// <summary>Read in place of a target that is overwritten, so that one ending serves both cases.</summary>
    private static ReadOnlySpan<double> Zeros => [0, 0, 0, 0, 0, 0, 0, 0];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Run(in MicroTile tile)
    {
        if (Simd.Bits == 512)
        {
            Run<Lanes512>(tile);
        }
        else if (Simd.Bits == 256)
        {
            Run<Lanes256>(tile);
        }
        else
        {
            // A sliver is two registers wide here, so the tile is done in two halves.
            Run<Lanes128>(tile);
            Run<Lanes128>(tile with { Left = tile.Left + Lanes128.Count, Target = tile.Target + Lanes128.Count });
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Run<TLanes>(in MicroTile tile)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        int sliver = sizeof(TLanes) == 64 ? 8 : 4;
        double* left = tile.Left, right = tile.Right;
        nint step = tile.LeftStep, line = tile.RightLineStep, next = tile.RightDepthStep;
        Sums<TLanes> sums = default;
        for (nint p = tile.ThirdDepth; p > 0; p--, left += sliver, right += next)
            sums.AddUpTo<Third>(left, step, right, line);
        for (nint p = tile.SecondDepth - tile.ThirdDepth; p > 0; p--, left += sliver, right += next)
            sums.AddUpTo<Second>(left, step, right, line);
        for (nint p = tile.FirstDepth - tile.SecondDepth; p > 0; p--, left += sliver, right += next)
            sums.AddUpTo<First>(left, step, right, line);

        sums.Store<First>(tile, tile.Target);
        if (tile.SecondDepth > 0)
            sums.Store<Second>(tile, tile.Target + tile.SliverStep);
        if (tile.ThirdDepth > 0)
            sums.Store<Third>(tile, tile.Target + (2 * tile.SliverStep));
    }

    /// <summary>sum += x·y. Through <see cref="ILanes{TSelf}.Fma"/>, the compiler often adds in another register and copies the result back.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate<TLanes>(ref TLanes sum, ref TLanes x, ref TLanes y)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        if (typeof(TLanes) == typeof(Lanes512))
            Unsafe.As<TLanes, Vector512<double>>(ref sum) = Vector512.FusedMultiplyAdd(Unsafe.As<TLanes, Vector512<double>>(ref x), Unsafe.As<TLanes, Vector512<double>>(ref y), Unsafe.As<TLanes, Vector512<double>>(ref sum));
        else if (typeof(TLanes) == typeof(Lanes256))
            Unsafe.As<TLanes, Vector256<double>>(ref sum) = Vector256.FusedMultiplyAdd(Unsafe.As<TLanes, Vector256<double>>(ref x), Unsafe.As<TLanes, Vector256<double>>(ref y), Unsafe.As<TLanes, Vector256<double>>(ref sum));
        else
            sum = TLanes.Fma(x, y, sum);
    }

    // These name a sliver when a method is compiled, so that tests on them cost nothing.
    private struct First;

    private struct Second;

    private struct Third;

    /// <summary>The tile: eight columns at 512 bits, and otherwise four. The compiler keeps all of it in registers.</summary>
    private struct Sums<TLanes>
        where TLanes : unmanaged, ILanes<TLanes>
    {
        private Column<TLanes> _c0, _c1, _c2, _c3, _c4, _c5, _c6, _c7;

        /// <summary>Adds one term to the slivers as far as the one named.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void AddUpTo<TSliver>(double* left, nint step, double* right, nint line)
            where TSliver : struct
        {
            TLanes first = TLanes.Load(left);
            TLanes second = typeof(TSliver) != typeof(First) ? TLanes.Load(left + step) : default;
            TLanes third = typeof(TSliver) == typeof(Third) ? TLanes.Load(left + (2 * step)) : default;
            _c0.AddUpTo<TSliver>(ref first, ref second, ref third, right[0]);
            _c1.AddUpTo<TSliver>(ref first, ref second, ref third, right[line]);
            _c2.AddUpTo<TSliver>(ref first, ref second, ref third, right[2 * line]);
            _c3.AddUpTo<TSliver>(ref first, ref second, ref third, right[3 * line]);
            if (sizeof(TLanes) == 64)
            {
                _c4.AddUpTo<TSliver>(ref first, ref second, ref third, right[4 * line]);
                _c5.AddUpTo<TSliver>(ref first, ref second, ref third, right[5 * line]);
                _c6.AddUpTo<TSliver>(ref first, ref second, ref third, right[6 * line]);
                _c7.AddUpTo<TSliver>(ref first, ref second, ref third, right[7 * line]);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Store<TSliver>(in MicroTile tile, double* target)
            where TSliver : struct
        {
            TLanes alpha = TLanes.Broadcast(tile.Alpha);
            double* source = tile.Overwrite ? (double*)Unsafe.AsPointer(in Zeros[0]) : target;
            nint step = tile.ColumnStep, sourceStep = tile.Overwrite ? 0 : step;
            _c0.Store<TSliver>(target, source, ref alpha);
            _c1.Store<TSliver>(target += step, source += sourceStep, ref alpha);
            _c2.Store<TSliver>(target += step, source += sourceStep, ref alpha);
            _c3.Store<TSliver>(target += step, source += sourceStep, ref alpha);
            if (sizeof(TLanes) == 64)
            {
                _c4.Store<TSliver>(target += step, source += sourceStep, ref alpha);
                _c5.Store<TSliver>(target += step, source += sourceStep, ref alpha);
                _c6.Store<TSliver>(target += step, source += sourceStep, ref alpha);
                _c7.Store<TSliver>(target += step, source += sourceStep, ref alpha);
            }
        }
    }

    private struct Column<TLanes>
        where TLanes : unmanaged, ILanes<TLanes>
    {
        private TLanes _first, _second, _third;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void AddUpTo<TSliver>(ref TLanes first, ref TLanes second, ref TLanes third, double right)
            where TSliver : struct
        {
            TLanes factor = TLanes.Broadcast(right);
            Accumulate(ref _first, ref first, ref factor);
            if (typeof(TSliver) != typeof(First))
                Accumulate(ref _second, ref second, ref factor);
            if (typeof(TSliver) == typeof(Third))
                Accumulate(ref _third, ref third, ref factor);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Store<TSliver>(double* target, double* source, ref TLanes alpha)
            where TSliver : struct
        {
            TLanes sum = typeof(TSliver) == typeof(First) ? _first : typeof(TSliver) == typeof(Second) ? _second : _third, result = *(TLanes*)source;
            Accumulate(ref result, ref sum, ref alpha);
            *(TLanes*)target = result;
        }
    }
}
