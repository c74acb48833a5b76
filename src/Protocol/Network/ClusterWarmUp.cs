using System.Linq.Expressions;
using System.Net.Sockets;
using System.Runtime.CompilerServices;
using System.Security.Cryptography;
using Akka.Configuration;

namespace Plumb.Protocol;

/// <summary>
/// Starting the first member of a process is nearly all loading and compiling, on one core. These parts of that need no
/// member, so another core can do them ahead, in the order in which they will be wanted.
/// </summary>
internal static class ClusterWarmUp
{
    public static void Run()
    {
        // Akka reads the application's settings and its own, and times with a compiled pattern.
        ConfigurationFactory.Load();
        ConfigurationFactory.Default().GetTimeSpan("akka.actor.creation-timeout");

        // It compiles each actor's handlers, and hashes with the system's library.
        Expression<Func<object, string?>> handler = message => message.ToString();
        handler.Compile();
        SHA256.HashData([]);

        Socket socket = new(SocketType.Stream, ProtocolType.Tcp);
        socket.Dispose();

        // A message's formatter is made when it is first used.
        foreach (Type type in (Type[])[typeof(Hello), typeof(Welcome), typeof(NodeUsage), typeof(LoadBlock)])
            MessageCodec.Decode<object>(MessageCodec.Encode(RuntimeHelpers.GetUninitializedObject(type)));
    }
}
