using System.Collections.Concurrent;
using Akka.Actor;
using Akka.Configuration;
using Akka.Event;

namespace Plumb.Protocol.Tests;

public sealed class SleepingSchedulerTests : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly SleepingScheduler _scheduler = new(Config.Empty, NoLogger.Instance);

    [Theory]
    [InlineData(1000, 1500)]
    [InlineData(1003, 1500)]
    [InlineData(1490, 2000)]
    [InlineData(21_100, 21_500)]
    public void A_repetition_falls_on_a_multiple_of_its_interval_and_never_follows_at_once(int now, int next) =>
        Assert.Equal(Milliseconds(next), SleepingScheduler.NextRepetition(Milliseconds(now), Milliseconds(500)));

    [Fact]
    public void Actions_run_when_due_but_not_once_cancelled_and_a_failed_one_stops_no_other()
    {
        ConcurrentQueue<string> ran = [];
        IActionScheduler scheduler = ((IScheduler)_scheduler).Advanced;
        Cancelable cancelled = new(scheduler);
        cancelled.Cancel();
        scheduler.ScheduleOnce(TimeSpan.FromDays(100), () => ran.Enqueue("distant"));
        scheduler.ScheduleOnce(Milliseconds(1), () => ran.Enqueue("cancelled"), cancelled);
        scheduler.ScheduleOnce(Milliseconds(2), () => throw new InvalidOperationException());
        scheduler.ScheduleOnce(Milliseconds(3), () => ran.Enqueue("once"));
        scheduler.ScheduleRepeatedly(Milliseconds(4), Milliseconds(5), () => ran.Enqueue("again"));
        Assert.True(SpinWait.SpinUntil(() => ran.Count >= 4, Patience));
        Assert.Equal(["once", "again", "again", "again"], ran.Take(4));
    }

    public void Dispose() => _scheduler.Dispose();

    private static TimeSpan Milliseconds(int count) => TimeSpan.FromMilliseconds(count);
}
