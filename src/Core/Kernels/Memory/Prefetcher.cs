using System.Runtime.CompilerServices;

namespace Plumb.Kernels;

/// <summary>
/// Brings columns of a dense matrix into the cache, a share at each call, while a kernel computes on
/// others. A prefetch never faults, so nothing need lie there. The default one fetches nothing.
/// </summary>
internal unsafe struct Prefetcher
{
    private const int LineBytes = Storage.CacheLineBytes;

    // The memory is runs of one length, a fixed step apart.
    private readonly long _runBytes;
    private readonly long _runStep;
    private byte* _run;
    private long _done;
    private long _linesLeft;
    private long _linesPerCall;

    /// <summary>For as many columns as the view has, right after its own.</summary>
    public Prefetcher(DenseView before)
    {
        _run = (byte*)(before.Values.Pointer + before.Offset(0, before.Columns));
        bool isOneRun = before.RowStride == 1;
        long runs = isOneRun ? 1 : before.Rows;

        // A run that is not aligned reaches into one more line.
        _runBytes = (before.Offset(0, before.Columns) * sizeof(double)) + LineBytes;
        _runStep = before.Offset(1, 0) * sizeof(double);
        _linesLeft = runs * ((_runBytes + LineBytes - 1) / LineBytes);
    }

    /// <summary>Shares what is left among so many calls of <see cref="Advance"/>.</summary>
    public void SpreadOver(long calls) => _linesPerCall = (_linesLeft + calls - 1) / Math.Max(1, calls);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Advance()
    {
        long lines = Math.Min(_linesPerCall, _linesLeft);
        _linesLeft -= lines;
        byte* run = _run;
        long done = _done;
        for (; lines > 0; lines--)
        {
            CacheHint.Fetch((double*)(run + done));
            done += LineBytes;
            if (done < _runBytes)
                continue;
            run += _runStep;
            done = 0;
        }

        _run = run;
        _done = done;
    }
}
