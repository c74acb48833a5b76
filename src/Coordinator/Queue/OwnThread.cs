using Plumb.Protocol;

namespace Plumb.Coordinator.Queue;

/// <summary>Runs blocking work off the thread pool, on which heartbeats and requests depend.</summary>
internal static class OwnThread
{
    public static Task Run(Action work) => Run(() =>
    {
        work();
        return true;
    });

    public static Task<T> Run<T>(Func<T> work)
    {
        TaskCompletionSource<T> done = new(TaskCreationOptions.RunContinuationsAsynchronously);
        WorkThreads.Start(() =>
        {
            try
            {
                done.SetResult(work());
            }
            catch (Exception error)
            {
                done.SetException(error);
            }
        });
        return done.Task;
    }
}
