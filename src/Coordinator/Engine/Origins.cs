using System.Text.Json;
using Plumb.Protocol;

namespace Plumb.Coordinator.Engine;

/// <summary>Finds out about data that only the nodes can open. It runs on the caller's thread, and blocks.</summary>
internal static class Origins
{
    /// <summary>Null for what the coordinator streams.</summary>
    public static SourceAddress? Address(DataOrigin origin) => origin switch
    {
        DataOrigin.Shared shared => CheckedAddress(shared.Path, JsonSerializer.Serialize(shared.Options)),
        DataOrigin.Operator made => CheckedAddress(made.Address, readOptions: null),
        _ => null,
    };

    /// <summary>Asks the nodes in turn, since not every one need have the data root or the operator.</summary>
    public static Described Describe(Dispatcher dispatcher, DataOrigin origin, CancellationToken cancellation)
    {
        if (origin is DataOrigin.Streamed streamed)
            return new(streamed.Source.Shape, Stamp: 0, Notes: []);
        Describe question = new(Address(origin)!);
        PlumbException? failure = null;
        foreach (NodeSession node in EachNodeOnce(dispatcher, cancellation))
        {
            IMessage answer = Ask(dispatcher, node, question, cancellation);
            if (answer is Described described)
            {
                PassOnNotes(described, origin);
                return described;
            }

            var fault = (Fault)answer;
            if (fault.Kind != FaultKind.Disconnected)
                failure = fault.ToException($"node {node.Address}");

            // A bad file is bad everywhere, and may take long to read.
            if (origin is DataOrigin.Shared && failure is InvalidInputException)
                break;
        }

        throw failure ?? new ClusterException($"no node could open {question.Source.Name}");
    }

    private static void PassOnNotes(Described described, DataOrigin origin)
    {
        if (origin is DataOrigin.Shared { Options.OnNote: { } onNote })
            Array.ForEach(described.Notes, onNote);
    }

    private static SourceAddress CheckedAddress(string name, string? readOptions)
    {
        if (name.Length + (readOptions?.Length ?? 0) <= SourceAddress.MaxLength)
            return new(name, readOptions);
        throw new InvalidInputException(
            "a path or an operator's address, with its options, "
            + $"may have at most {SourceAddress.MaxLength} characters");
    }

    /// <summary>Looks afresh for each, since nodes come and go meanwhile. If none is left, it waits for one.</summary>
    private static IEnumerable<NodeSession> EachNodeOnce(Dispatcher dispatcher, CancellationToken cancellation)
    {
        HashSet<long> seen = [];
        while (true)
        {
            NodeSession[] nodes = dispatcher.WaitForNodes(1, cancellation);
            if (Array.Find(nodes, node => !seen.Contains(node.Id)) is not { } next)
                yield break;
            seen.Add(next.Id);
            yield return next;
        }
    }

    /// <summary>The question has a channel of its own, so that forgetting it stops the node's reading.</summary>
    private static IMessage Ask(
        Dispatcher dispatcher,
        NodeSession node,
        Describe question,
        CancellationToken cancellation)
    {
        long channel = dispatcher.NewId();
        using PendingReply reply = node.Control.Ask(channel, question);
        try
        {
            return reply.Wait(cancellation).Message;
        }
        finally
        {
            node.Control.Tell(channel, new Forget());
        }
    }
}
