using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Plumb.Kernels;

/// <summary>Computes a <see cref="Tile"/> in registers. One source serves every vector width and tile height.</summary>
internal static unsafe class MicroKernel
{
    /// <summary>Read in place of a target that is overwritten, so that one ending serves both cases.</summary>
    private static double* Zeros
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (double*)Unsafe.AsPointer(in ZeroSliver[0]);
    }

    private static ReadOnlySpan<double> ZeroSliver => [0, 0, 0, 0, 0, 0, 0, 0];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Run(in Tile tile, int slivers)
    {
        if (Simd.Bits == 512)
        {
            Run<Lanes512>(tile, slivers);
        }
        else if (Simd.Bits == 256)
        {
            Run<Lanes256>(tile, slivers);
        }
        else
        {
            // A sliver is two registers wide here, so the tile is done in two halves.
            Tile half = tile;
            half.Left += Lanes128.Count;
            half.Target += Lanes128.Count;
            Run<Lanes128>(tile, slivers);
            Run<Lanes128>(half, slivers);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Run<TLanes>(in Tile tile, int slivers)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        if (slivers == 3)
            Run<TLanes, Three>(tile);
        else if (slivers == 2)
            Run<TLanes, Two>(tile);
        else
            Run<TLanes, One>(tile);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Run<TLanes, THeight>(in Tile tile)
        where TLanes : unmanaged, ILanes<TLanes>
        where THeight : struct
    {
        int sliver = sizeof(TLanes) == 64 ? 8 : 4;
        double* left = tile.Left, right = tile.Right;
        nint step = tile.LeftStep, line = tile.RightLineStep, next = tile.RightDepthStep;
        Sums<TLanes> sums = default;
        for (nint p = tile.Depth; p > 0; p--, left += sliver, right += next)
            sums.Add<THeight>(left, step, right, line);
        if (typeof(THeight) == typeof(Three))
        {
            for (nint p = tile.DepthOfTwo; p > 0; p--, left += sliver, right += next)
                sums.Add<Two>(left, step, right, line);
        }

        if (typeof(THeight) != typeof(One))
        {
            for (nint p = tile.DepthOfOne; p > 0; p--, left += sliver, right += next)
                sums.Add<One>(left, step, right, line);
        }

        sums.Store<THeight>(tile.Target, tile.SliverStep, tile.ColumnStep, TLanes.Broadcast(tile.Alpha), tile.Overwrite ? Zeros : null);
    }

    /// <summary>sum += x·y. Through <see cref="ILanes{TSelf}.Fma"/>, the compiler would often add in another register and copy the result back.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate<TLanes>(ref TLanes sum, TLanes x, TLanes y)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        if (typeof(TLanes) == typeof(Lanes512))
            Unsafe.As<TLanes, Vector512<double>>(ref sum) = Vector512.FusedMultiplyAdd(Unsafe.As<TLanes, Vector512<double>>(ref x), Unsafe.As<TLanes, Vector512<double>>(ref y), Unsafe.As<TLanes, Vector512<double>>(ref sum));
        else if (typeof(TLanes) == typeof(Lanes256))
            Unsafe.As<TLanes, Vector256<double>>(ref sum) = Vector256.FusedMultiplyAdd(Unsafe.As<TLanes, Vector256<double>>(ref x), Unsafe.As<TLanes, Vector256<double>>(ref y), Unsafe.As<TLanes, Vector256<double>>(ref sum));
        else
            sum = TLanes.Fma(x, y, sum);
    }

    private struct One;

    private struct Two;

    private struct Three;

    /// <summary>The tile: eight columns at 512 bits, and otherwise four. The compiler keeps all of it in registers.</summary>
    private struct Sums<TLanes>
        where TLanes : unmanaged, ILanes<TLanes>
    {
        private Column<TLanes> _c0, _c1, _c2, _c3, _c4, _c5, _c6, _c7;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add<THeight>(double* left, nint step, double* right, nint line)
            where THeight : struct
        {
            TLanes first = TLanes.Load(left);
            TLanes second = typeof(THeight) != typeof(One) ? TLanes.Load(left + step) : default;
            TLanes third = typeof(THeight) == typeof(Three) ? TLanes.Load(left + (2 * step)) : default;
            _c0.Add<THeight>(first, second, third, TLanes.Broadcast(right[0]));
            _c1.Add<THeight>(first, second, third, TLanes.Broadcast(right[line]));
            _c2.Add<THeight>(first, second, third, TLanes.Broadcast(right[2 * line]));
            _c3.Add<THeight>(first, second, third, TLanes.Broadcast(right[3 * line]));
            if (sizeof(TLanes) == 64)
            {
                _c4.Add<THeight>(first, second, third, TLanes.Broadcast(right[4 * line]));
                _c5.Add<THeight>(first, second, third, TLanes.Broadcast(right[5 * line]));
                _c6.Add<THeight>(first, second, third, TLanes.Broadcast(right[6 * line]));
                _c7.Add<THeight>(first, second, third, TLanes.Broadcast(right[7 * line]));
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Store<THeight>(double* target, nint step, nint columnStep, TLanes alpha, double* zeros)
            where THeight : struct
        {
            _c0.Store<THeight>(target, step, alpha, zeros);
            _c1.Store<THeight>(target += columnStep, step, alpha, zeros);
            _c2.Store<THeight>(target += columnStep, step, alpha, zeros);
            _c3.Store<THeight>(target += columnStep, step, alpha, zeros);
            if (sizeof(TLanes) == 64)
            {
                _c4.Store<THeight>(target += columnStep, step, alpha, zeros);
                _c5.Store<THeight>(target += columnStep, step, alpha, zeros);
                _c6.Store<THeight>(target += columnStep, step, alpha, zeros);
                _c7.Store<THeight>(target += columnStep, step, alpha, zeros);
            }
        }
    }

    private struct Column<TLanes>
        where TLanes : unmanaged, ILanes<TLanes>
    {
        private TLanes _first, _second, _third;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add<THeight>(TLanes first, TLanes second, TLanes third, TLanes factor)
            where THeight : struct
        {
            Accumulate(ref _first, first, factor);
            if (typeof(THeight) != typeof(One))
                Accumulate(ref _second, second, factor);
            if (typeof(THeight) == typeof(Three))
                Accumulate(ref _third, third, factor);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Store<THeight>(double* target, nint step, TLanes alpha, double* zeros)
            where THeight : struct
        {
            double* source = zeros is null ? target : zeros;
            nint sourceStep = zeros is null ? step : 0;
            TLanes.Store(target, TLanes.Fma(_first, alpha, TLanes.Load(source)));
            if (typeof(THeight) != typeof(One))
                TLanes.Store(target + step, TLanes.Fma(_second, alpha, TLanes.Load(source + sourceStep)));
            if (typeof(THeight) == typeof(Three))
                TLanes.Store(target + (2 * step), TLanes.Fma(_third, alpha, TLanes.Load(source + (2 * sourceStep))));
        }
    }
}
