using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Configuration;
using Akka.Serialization;

namespace Plumb.Protocol;

/// <summary>Akka's serializer for Plumb's messages.</summary>
internal sealed class WireSerializer(ExtendedActorSystem system) : Serializer(system)
{
    // Any number that Akka's own serializers leave free, but the same on every member.
    public override int Identifier => 7401;

    public override bool IncludeManifest => false;

    public override byte[] ToBinary(object obj) => MessageCodec.Encode(obj);

    public override object FromBinary(byte[] bytes, Type type) => MessageCodec.Decode<IWireMessage>(bytes);
}

/// <summary>
/// Takes the place of one of Akka's own serializers that can make objects of a type named by the sender.
/// Turning off unregistered types only stops this end from sending them.
/// </summary>
internal sealed class RefusingSerializer(ExtendedActorSystem system, int identifier)
    : SerializerWithStringManifest(system)
{
    /// <summary>For one that akka.conf names.</summary>
    public RefusingSerializer(ExtendedActorSystem system, Config settings)
        : this(system, settings.GetInt("identifier"))
    {
    }

    public override int Identifier => identifier;

    public override string Manifest(object o) => "refused";

    public override byte[] ToBinary(object obj) =>
        throw new SerializationException($"{obj.GetType()} is not a registered message.");

    public override object FromBinary(byte[] bytes, string manifest) =>
        throw new SerializationException("Not a registered message.");
}
