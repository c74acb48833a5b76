using System.Diagnostics;
using Akka.Actor;
using Akka.Configuration;
using Akka.Dispatch;
using Akka.Event;

namespace Plumb.Protocol;

/// <summary>
/// Akka's timers, on a thread that sleeps until the next is due. Akka's own scheduler wakes at a fixed rate, so it is
/// either busy or late, and after a pause of the process it fires every repetition that was missed.
/// </summary>
/// <remarks>The lock on <c>_gate</c> guards the queue. Actions run outside it.</remarks>
internal sealed class SleepingScheduler : SchedulerBase, IDisposable
{
    // A wait is counted in milliseconds, in an int.
    private static readonly TimeSpan LongestSleep = TimeSpan.FromHours(1);

    private readonly long _start = Stopwatch.GetTimestamp();
    private readonly object _gate = new();
    private readonly PriorityQueue<Alarm, TimeSpan> _alarms = new();
    private bool _isStopped;

    /// <summary>Akka finds the class by its name in akka.conf, and wants just these parameters.</summary>
    public SleepingScheduler(Config config, ILoggingAdapter log)
        : base(config, log) =>
        new Thread(Run) { IsBackground = true, Name = "plumb timers" }.UnsafeStart();

    public override TimeSpan MonotonicClock => Stopwatch.GetElapsedTime(_start);

    public override TimeSpan HighResMonotonicClock => MonotonicClock;

    protected override DateTimeOffset TimeNow => DateTimeOffset.UtcNow;

    /// <summary>
    /// Repetitions fall on multiples of their interval, so that many timers share one waking. Missed ones are dropped.
    /// </summary>
    public static TimeSpan NextRepetition(TimeSpan now, TimeSpan interval) =>
        interval * Math.Round((now + interval) / interval);

    public void Dispose()
    {
        lock (_gate)
        {
            _isStopped = true;
            _alarms.Clear();
            Monitor.Pulse(_gate);
        }
    }

    protected override void InternalScheduleTellOnce(
        TimeSpan delay, ICanTell receiver, object message, IActorRef sender, ICancelable cancelable) =>
        InternalScheduleOnce(delay, () => receiver.Tell(message, sender), cancelable);

    protected override void InternalScheduleTellRepeatedly(
        TimeSpan initialDelay,
        TimeSpan interval,
        ICanTell receiver,
        object message,
        IActorRef sender,
        ICancelable cancelable) =>
        InternalScheduleRepeatedly(initialDelay, interval, () => receiver.Tell(message, sender), cancelable);

    protected override void InternalScheduleOnce(TimeSpan delay, IRunnable action, ICancelable cancelable) =>
        InternalScheduleOnce(delay, action.Run, cancelable);

    protected override void InternalScheduleRepeatedly(
        TimeSpan initialDelay, TimeSpan interval, IRunnable action, ICancelable cancelable) =>
        InternalScheduleRepeatedly(initialDelay, interval, action.Run, cancelable);

    protected override void InternalScheduleOnce(TimeSpan delay, Action action, ICancelable cancelable) =>
        Set(new(action, Interval: null, cancelable), MonotonicClock + delay);

    protected override void InternalScheduleRepeatedly(
        TimeSpan initialDelay, TimeSpan interval, Action action, ICancelable cancelable) =>
        Set(new(action, interval, cancelable), MonotonicClock + initialDelay);

    private void Set(Alarm alarm, TimeSpan due)
    {
        lock (_gate)
        {
            if (_isStopped)
                return;
            _alarms.Enqueue(alarm, due);
            if (ReferenceEquals(_alarms.Peek(), alarm))
                Monitor.Pulse(_gate);
        }
    }

    private void Run()
    {
        while (WaitForNext() is { } alarm)
        {
            if (alarm.Cancelable is { IsCancellationRequested: true })
                continue;
            try
            {
                alarm.Action();
            }
            catch (Exception exception)
            {
                Log.Error(exception, "A scheduled action failed");
            }

            if (alarm.Interval is { } interval)
                Set(alarm, NextRepetition(MonotonicClock, interval));
        }
    }

    /// <summary>Null once the scheduler has stopped.</summary>
    private Alarm? WaitForNext()
    {
        lock (_gate)
        {
            while (!_isStopped)
            {
                TimeSpan wait = _alarms.TryPeek(out _, out TimeSpan due) ? due - MonotonicClock : LongestSleep;
                if (wait <= TimeSpan.Zero)
                    return _alarms.Dequeue();
                double milliseconds = Math.Min(wait.TotalMilliseconds, LongestSleep.TotalMilliseconds);
                Monitor.Wait(_gate, (int)Math.Ceiling(milliseconds));
            }

            return null;
        }
    }

    private sealed record Alarm(Action Action, TimeSpan? Interval, ICancelable? Cancelable);
}
