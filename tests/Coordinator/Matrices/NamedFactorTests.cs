using System.Runtime.CompilerServices;
using Plumb.Coordinator.Matrices;
using Plumb.Kernels;
using Plumb.Method;

namespace Plumb.Coordinator.Tests;

public sealed class NamedFactorTests
{
    private const int Order = 10;
    private const int FactorBytes = Order * Order * sizeof(double);

    [Fact]
    public void The_factor_that_was_used_longest_ago_leaves_memory_first()
    {
        RecentFactors recent = new(2 * FactorBytes);
        NamedFactor a = new(recent), b = new(recent), c = new(recent);

        Assert.Equal(
            [true, true, false, true, false, true],
            new[] { a, b, a, c, a, b }.Select(IsRead));
    }

    [Fact]
    public void The_last_one_stays_though_it_is_beyond_the_bound_until_it_is_forgotten()
    {
        NamedFactor a = new(new(boundBytes: 1));
        Assert.True(IsRead(a));
        Assert.False(IsRead(a));

        a.Forget();

        Assert.True(IsRead(a));
    }

    [Fact]
    public void A_factor_in_use_is_not_read_a_second_time()
    {
        RecentFactors recent = new(boundBytes: 1);
        NamedFactor a = new(recent), b = new(recent);
        var inUse = a.Get(NewFactor);
        IsRead(b);

        Assert.False(IsRead(a));
        Assert.Same(inUse, a.Get(NewFactor));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static bool IsRead(NamedFactor factor)
    {
        GC.Collect();
        var isRead = false;
        factor.Get(() =>
        {
            isRead = true;
            return NewFactor();
        });
        return isRead;
    }

    private static Factor NewFactor() => new()
    {
        P = new(new int[Order], new int[Order], 0, Triangle.Of(MatrixView.Allocate<double>(Order, Order))),
        Y = null,
        Equilibrated = default,
        Original = default,
        PreconditionedCondition = 1,
        Contraction = 0,
        Options = new(),
        IsBare = true,
    };
}
