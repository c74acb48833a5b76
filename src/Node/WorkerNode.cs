using Akka.Actor;
using Plumb.Node.Membership;
using Plumb.Node.Settings;
using Plumb.Node.Store;
using Plumb.Node.Work;
using Plumb.Protocol;

namespace Plumb.Node;

/// <summary>
/// A worker node. Akka lets a downed member back only as a new one, so each life has an actor system of its own
/// and starts with only what is on its disk.
/// </summary>
internal static class WorkerNode
{
    // Keeps a node whose lives end at once from spinning.
    private static readonly TimeSpan PauseBetweenLives = TimeSpan.FromMilliseconds(250);

    /// <summary>
    /// Serves the coordinator, or waits for one, until told to stop. Then it hands its blocks over and leaves.
    /// </summary>
    public static async Task RunAsync(NodeOptions options, CancellationToken stop)
    {
        options.Network.RequireSafe(options.Coordinator);
        using ScratchDirectory scratch = new(options.StateDirectory ?? Path.GetTempPath());
        using KeptFolder? kept = options.StateDirectory is { } state ? new(state) : null;
        using BulkListener listener = new(options.Network);
        using SourceCache sources = new(options, scratch.Folder);
        PieceStore store = new(options.MemoryBytes, scratch, options.Log);
        NodeResources resources = new(options, store, sources, kept, listener);
        while (!stop.IsCancellationRequested)
        {
            await LiveOnceAsync(resources, stop).ConfigureAwait(false);
            await Task.Delay(PauseBetweenLives, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private static async Task LiveOnceAsync(NodeResources resources, CancellationToken stop)
    {
        ActorSystem system = ClusterSystem.Start(ClusterSystem.NodeRole, resources.Options.Network);
        try
        {
            TaskCompletionSource ended = new(TaskCreationOptions.RunContinuationsAsynchronously);
            var props = Props.Create(() => new NodeActor(resources, ended));
            IActorRef actor = system.ActorOf(props, ClusterSystem.NodeRole);
            using CancellationTokenRegistration registration = stop.Register(() => actor.Tell(new NodeActor.Stop()));
            await ended.Task.ConfigureAwait(false);
        }
        finally
        {
            await system.Terminate().ConfigureAwait(false);
        }
    }
}
