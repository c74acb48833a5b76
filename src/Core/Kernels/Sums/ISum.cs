namespace Plumb.Kernels;

/// <summary>
/// A running sum in one, two or three doubles a lane. In memory each of those doubles lies in its own plane,
/// a fixed distance after the one before.
/// </summary>
internal unsafe interface ISum<TSelf, TLanes>
    where TSelf : unmanaged, ISum<TSelf, TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    static abstract int Limbs { get; }

    static abstract TSelf Load(double* source, long plane);

    static abstract void Store(double* target, long plane, TSelf sum);

    /// <summary>sum + a·(high + low).</summary>
    static abstract TSelf AddProduct(TSelf sum, TLanes a, TLanes high, TLanes low);

    static abstract TSelf Add(TSelf x, TSelf y);
}
