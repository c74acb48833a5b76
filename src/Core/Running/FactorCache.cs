using Plumb.Method;
using Plumb.Problem;

namespace Plumb.Running;

/// <summary>
/// The factors of one matrix: the one that a shortcut makes, and the paper's to fall back on. Each is made when it is
/// first needed, and once only. Any number of drivers may share them, on any threads.
/// </summary>
internal sealed class FactorCache
{
    private readonly Lock _factoring = new();
    private readonly RankTolerance _tolerance;
    private readonly Strategy _strategy;
    private volatile Factor? _shortcut;
    private volatile Factor? _direct;
    private volatile bool _hasShortcut;

    /// <param name="plan">The first job, which chooses the strategy.</param>
    /// <param name="given">A factor of this matrix that was made earlier.</param>
    public FactorCache(JobPlan plan, Factor? given)
    {
        // Falling back from a given factor must not change which rows count as dependent.
        _tolerance = new(plan.Spec.Options.RankTolerance ?? given?.Options.RankTolerance);
        if (given is null)
        {
            _strategy = Strategy.Choose(plan);
            _hasShortcut = _strategy != Strategy.Direct(plan);
        }
        else if (given.Y is null)
        {
            _shortcut = given;
            _hasShortcut = true;
        }
        else
        {
            _direct = given;
        }
    }

    /// <summary>The factor that the next solve will try first. A driver must have run.</summary>
    public Factor Current => (_hasShortcut ? _shortcut : _direct)
        ?? throw new InvalidOperationException("The matrix has not been factored.");

    public bool HasShortcutFor(JobPlan plan) => _hasShortcut && (!plan.NeedsY || _shortcut?.Y is not null);

    public Factor Shortcut(WideMatrix a)
    {
        if (_shortcut is { } made)
            return made;
        lock (_factoring)
            return _shortcut ??= new Factorizer(a, _strategy, _tolerance).Run();
    }

    public Factor Direct(WideMatrix a)
    {
        if (_direct is { } made)
            return made;
        lock (_factoring)
            return _direct ??= new Factorizer(a, Strategy.Direct(a.Plan), _tolerance).Run();
    }

    /// <summary>The direct factor has succeeded where the shortcut failed, so later runs spare the attempt.</summary>
    public void GiveUpShortcut() => _hasShortcut = false;
}
