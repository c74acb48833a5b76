using System.Text.Json;
using Plumb.Protocol;

namespace Plumb.Coordinator.Engine;

/// <summary>Finds out about data that only the nodes can open.</summary>
internal static class Origins
{
    /// <summary>Null for what the coordinator streams.</summary>
    public static SourceAddress? Address(DataOrigin origin)
    {
        SourceAddress? address = origin switch
        {
            DataOrigin.Shared shared => new(shared.Path, JsonSerializer.Serialize(shared.Options)),
            DataOrigin.Operator made => new(made.Address, null),
            _ => null,
        };
        return address is null || address.Name.Length + (address.ReadOptions?.Length ?? 0) <= SourceAddress.MaxLength
            ? address
            : throw new InvalidInputException($"a path or an operator's address, with its options, may have at most {SourceAddress.MaxLength} characters");
    }

    /// <summary>Asks the nodes in turn, since not every one need have the data root or the operator.</summary>
    public static Described Describe(Dispatcher dispatcher, DataOrigin origin, CancellationToken cancellation)
    {
        if (origin is DataOrigin.Streamed streamed)
            return new(streamed.Source.Shape, 0);
        Describe question = new(Address(origin)!);
        HashSet<long> asked = [];
        PlumbException? failure = null;
        while (Array.Find(dispatcher.WaitForNodes(1, cancellation), node => !asked.Contains(node.Id)) is { } node)
        {
            asked.Add(node.Id);
            IMessage answer = Ask(dispatcher, node, question, cancellation);
            if (answer is Described described)
                return described;
            var fault = (Fault)answer;
            if (fault.Kind != FaultKind.Disconnected)
                failure = fault.ToException($"node {node.Address}");

            // A bad file is bad everywhere, and may take long to read.
            if (origin is DataOrigin.Shared && failure is InvalidInputException)
                break;
        }

        throw failure ?? new ClusterException($"no node could open {question.Source.Name}");
    }

    private static IMessage Ask(Dispatcher dispatcher, NodeSession node, Describe question, CancellationToken cancellation)
    {
        long channel = dispatcher.NewId();
        using PendingReply reply = node.Peer.Ask(channel, question);
        try
        {
            return reply.Wait(cancellation).Message;
        }
        finally
        {
            node.Peer.Tell(channel, new Forget());
        }
    }
}
