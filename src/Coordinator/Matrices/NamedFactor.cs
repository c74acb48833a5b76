using Plumb.Method;

namespace Plumb.Coordinator.Matrices;

/// <summary>
/// A named matrix's factor: in memory while it is recent or in use, and otherwise only in its file. One thread uses it
/// at a time.
/// </summary>
internal sealed class NamedFactor(RecentFactors recent)
{
    private readonly WeakReference<Factor?> _factor = new(null);

    public void Set(Factor factor)
    {
        _factor.SetTarget(factor);
        recent.Use(factor);
    }

    public Factor Get(Func<Factor> readFile)
    {
        Factor factor = _factor.TryGetTarget(out Factor? alive) ? alive : readFile();
        Set(factor);
        return factor;
    }

    public void Forget()
    {
        if (_factor.TryGetTarget(out Factor? alive))
            recent.Forget(alive);
    }
}
