namespace Plumb.Kernels;

/// <summary>A register of doubles. A kernel is written once against this, and compiled for each width.</summary>
/// <remarks>Loads and stores need no alignment, and check nothing.</remarks>
internal unsafe interface ILanes<TSelf>
    where TSelf : unmanaged, ILanes<TSelf>
{
    static abstract int Count { get; }

    static abstract TSelf operator +(TSelf x, TSelf y);

    static abstract TSelf operator -(TSelf x, TSelf y);

    static abstract TSelf operator *(TSelf x, TSelf y);

    static abstract TSelf operator -(TSelf x);

    static abstract TSelf Load(double* source);

    static abstract void Store(double* target, TSelf x);

    static abstract TSelf Broadcast(double x);

    /// <summary>x·y + z with one rounding.</summary>
    static abstract TSelf Fma(TSelf x, TSelf y, TSelf z);

    static abstract TSelf Abs(TSelf x);

    /// <summary>What a NaN gives is left to the processor.</summary>
    static abstract TSelf Max(TSelf x, TSelf y);

    static abstract double Sum(TSelf x);

    /// <summary>The mask for <see cref="LoadMasked"/> that selects the first lanes.</summary>
    static abstract TSelf Mask(int lanes);

    /// <summary>Zero in the other lanes, whose memory is not touched. The mask must select the first lane.</summary>
    static abstract TSelf LoadMasked(double* source, TSelf mask);

    /// <summary>The even lanes of x, then those of y.</summary>
    static abstract TSelf Evens(TSelf x, TSelf y);

    /// <summary>The odd lanes of x, then those of y.</summary>
    static abstract TSelf Odds(TSelf x, TSelf y);
}
