namespace Plumb.Kernels;

/// <summary>
/// A running sum in each lane, held in one, two or three limbs: doubles of falling size whose exact sum is its value.
/// In memory each limb lies a fixed stride after the one before, as in a <see cref="VectorGroup"/>.
/// </summary>
internal unsafe interface ISum<TSelf, TLanes>
    where TSelf : unmanaged, ISum<TSelf, TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    static abstract int Limbs { get; }

    static abstract TSelf Load(double* source, long limbStride);

    /// <summary>The even or the odd ones among two registers' worth of sums.</summary>
    static abstract TSelf LoadEveryOther(double* source, long limbStride, bool odd);

    static abstract void Store(double* target, long limbStride, TSelf sum);

    /// <summary>sum + a·(high + low). A sum of one limb ignores low.</summary>
    static abstract TSelf AddProduct(TSelf sum, TLanes a, TLanes high, TLanes low);

    static abstract TSelf Add(TSelf x, TSelf y);
}
