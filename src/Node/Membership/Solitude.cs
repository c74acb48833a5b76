using Plumb.Node.Settings;
using Plumb.Protocol;

namespace Plumb.Node.Membership;

/// <summary>A node's wait for a welcome, over as many lives as it takes. In ticks, so no pause counts.</summary>
/// <remarks>Only the actor of the present life touches it.</remarks>
internal sealed class Solitude(NodeOptions options)
{
    // Six seconds. Akka may leave a connection open and never read it, as when a coordinator wakes from a pause to find
    // several from one address. Nothing but a new life gets another.
    private const int TicksOfOneLife = 12;

    // After ten seconds, and then every minute.
    private const int TicksBeforeWarning = 20;
    private const int TicksBetweenWarnings = 120;

    private long _ticks;
    private int _ticksOfThisLife;

    /// <summary>The life has begun, or has come a step nearer to its welcome.</summary>
    public void RenewPatience() => _ticksOfThisLife = 0;

    public void End() => _ticks = 0;

    /// <summary>Counts a tick without a welcome, and says whether to start a new life.</summary>
    public bool TickAndGiveUp()
    {
        _ticks++;
        if (_ticks % TicksBetweenWarnings == TicksBeforeWarning)
        {
            options.Log(
                Severity.Warning,
                $"no answer from a coordinator at {options.Coordinator}; still trying. "
                + "It must listen on or advertise that very host, "
                + "and both ends need the same --tls authority, or none");
        }

        _ticksOfThisLife++;
        return _ticksOfThisLife >= TicksOfOneLife;
    }
}
