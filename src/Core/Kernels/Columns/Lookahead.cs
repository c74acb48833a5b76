using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Plumb.Kernels;

/// <summary>
/// Memory that a kernel for one vector fetches as it computes, BytesPerEntry for each entry that it multiplies.
/// It is one run from Start on, or with a ColumnStep, one run for each column that the kernel works on.
/// A prefetch never faults, so nothing need lie there.
/// </summary>
internal readonly unsafe record struct Lookahead(nint Start, int BytesPerEntry, long ColumnStep = 0)
{
    /// <summary>Where the column after a view's last one starts.</summary>
    public static nint AddressAfter(DenseView view) => (nint)(view.Values.Pointer + view.Offset(0, view.Columns));

    /// <summary>For the next sweep, once one over this matrix has fetched its share.</summary>
    public Lookahead After(MatrixView<double> swept)
    {
        long entries = ColumnStep == 0 ? (long)swept.Rows * swept.Columns : swept.Rows;
        return this with { Start = Start + (nint)(entries * BytesPerEntry) };
    }

    /// <summary>Where a kernel is, as it works on four columns at a time with registers of so many lanes.</summary>
    public struct Cursor(Lookahead ahead, int lanes)
    {
        private readonly long _gap = ahead.ColumnStep == 0 ? ahead.BytesPerEntry * lanes : ahead.ColumnStep;
        private readonly long _step = (ahead.ColumnStep == 0 ? 4 : 1) * ahead.BytesPerEntry * lanes;
        private byte* _next = (byte*)ahead.Start;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void StartColumns(in Lookahead ahead, int first)
        {
            if (ahead.ColumnStep != 0)
                _next = (byte*)ahead.Start + (first * ahead.ColumnStep);
        }

        /// <summary>The share of four registers, into the second-level cache.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Advance()
        {
            if (Sse.IsSupported)
            {
                Sse.Prefetch1(_next);
                Sse.Prefetch1(_next + _gap);
                Sse.Prefetch1(_next + (2 * _gap));
                Sse.Prefetch1(_next + (3 * _gap));
            }

            _next += _step;
        }
    }
}
