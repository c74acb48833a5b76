using System.Diagnostics;

namespace Plumb.Cli.Tests;

internal static class Wait
{
    /// <summary>Long enough for a machine under heavy load; a passing test never waits it out.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    public static void Until(Func<bool> condition, Func<string> what)
    {
        for (var clock = Stopwatch.StartNew(); !condition(); Thread.Sleep(20))
        {
            if (clock.Elapsed > Patience)
                Assert.Fail($"Gave up waiting for {what()}");
        }
    }
}
