using Plumb.Node.Membership;
using Plumb.Node.Settings;
using Plumb.Protocol;

namespace Plumb.Node.Tests;

public class SolitudeTests
{
    [Fact]
    public void An_unanswered_node_starts_afresh_every_six_seconds_and_warns_once_a_minute()
    {
        List<double> lives = [], warnings = [];
        var seconds = 0.0;
        NodeOptions options = new(HostPort.FreeLoopback, new(HostPort.FreeLoopback));
        Solitude solitude = new(options with { Log = (_, _) => warnings.Add(seconds) });
        while (seconds < 75)
        {
            seconds += ClusterSystem.TickInterval.TotalSeconds;
            if (!solitude.TickAndGiveUp())
                continue;
            lives.Add(seconds);
            solitude.RenewPatience();
        }

        Assert.Equal([6, 12, 18], lives.Take(3));
        Assert.Equal([10, 70], warnings);
    }
}
