namespace Plumb.Kernels;

/// <summary>
/// A loop written once for every vector width and every precision. It is a struct that holds its arguments, so
/// <see cref="SumKernel"/> gets one compiled loop for each pair of those, with no indirect call.
/// </summary>
internal interface ISumKernel
{
    void Run<TLanes, TSum>()
        where TLanes : unmanaged, ILanes<TLanes>
        where TSum : unmanaged, ISum<TSum, TLanes>;
}
