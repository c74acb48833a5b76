using Plumb.Kernels;
using Plumb.Method;
using Plumb.Problem;

namespace Plumb.Running;

/// <summary>
/// The factors of one matrix: the one that a shortcut makes, the paper's to fall back on, and one in multiprecision.
/// Each is made when it is first needed, and once only. Any number of drivers may share them, on any threads.
/// </summary>
internal sealed class FactorCache
{
    private readonly object _factoring = new();
    private readonly RankTolerance _tolerance;
    private readonly Strategy _strategy;
    private volatile Factor? _shortcut;
    private volatile Factor? _direct;
    private volatile Factor? _big;
    private volatile bool _hasShortcut;
    private volatile bool _isDirectSound;

    /// <param name="plan">The first job, which chooses the strategy.</param>
    /// <param name="given">A factor of this matrix that was made earlier.</param>
    /// <param name="strategy">In place of the cost model's choice.</param>
    public FactorCache(JobPlan plan, Factor? given, Strategy? strategy = null)
    {
        // Falling back from a given factor must not change which rows count as dependent.
        _tolerance = new(plan.Spec.Options.RankTolerance ?? given?.Options.RankTolerance);
        if (given is null)
        {
            _strategy = strategy ?? Strategy.Choose(plan);
            _hasShortcut = _strategy != Strategy.Direct(plan);
        }
        else if (given.Big is not null)
        {
            _big = given;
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

    /// <summary>Whether doubles have failed on the matrix itself, and not merely on one job's vectors.</summary>
    public bool NeedsMultiprecision => _big is not null && !_isDirectSound;

    /// <summary>The factor that the next solve will try first. A driver must have run.</summary>
    public Factor Current
    {
        get
        {
            Factor? inDoubles = _hasShortcut ? _shortcut : _direct;
            return (NeedsMultiprecision ? _big : inDoubles)
                ?? throw new InvalidOperationException("The matrix has not been factored.");
        }
    }

    public bool HasShortcutFor(JobPlan plan) => _hasShortcut && (!plan.NeedsY || _shortcut?.Y is not null);

    public Factor Shortcut(WideMatrix a)
    {
        if (_shortcut is null)
        {
            using (CancellableLock.Enter(_factoring, a.Monitor.Cancellation))
                _shortcut ??= new Factorizer(a, _strategy, _tolerance).Run();
        }

        return WithSoundRank(a, _shortcut);
    }

    public Factor Direct(WideMatrix a)
    {
        if (_direct is null)
        {
            using (CancellableLock.Enter(_factoring, a.Monitor.Cancellation))
                _direct ??= new Factorizer(a, Strategy.Direct(a.Plan), _tolerance).Run();
        }

        Factor sound = WithSoundRank(a, _direct);
        _isDirectSound = true;
        return sound;
    }

    public Factor Multiprecision(WideMatrix a)
    {
        if (_big is { } made)
            return made;
        using (CancellableLock.Enter(_factoring, a.Monitor.Cancellation))
            return _big ??= new BigFactorizer(a, _tolerance).Run();
    }

    /// <summary>The direct factor has succeeded where the shortcut failed, so later runs spare the attempt.</summary>
    public void GiveUpShortcut() => _hasShortcut = false;

    /// <summary>
    /// Without a better factor to be had, a doubtful rank stands, and its directions count as given up.
    /// </summary>
    private static Factor WithSoundRank(WideMatrix a, Factor factor)
    {
        if (factor.P.DependentRows == 0)
            return factor;
        bool isSound = !a.ShortSide.HasRidge && DroppedRows.Of(a, factor)!.IsConfirmed;
        if (isSound || !BigFactorizer.CanFactor(a))
            return factor;
        throw new NotConvergedException("the rows that were dropped are not shown to be dependent");
    }
}
