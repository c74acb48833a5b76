using System.Runtime.Serialization;
using System.Text;
using System.Text.Json;
using CsCheck;
using Plumb.Blocks;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Protocol.Tests;

public class SerializationTests
{
    private static readonly MatrixShape Shape =
        new(3, 5_000_000_000, Field.Complex, MatrixKind.Sparse, 77, IsFlat: true);

    private static readonly SourceAddress Source = new("shards/*.npy", "{}");

    private static readonly object[] Samples =
    [
        new Hello(1, -2, 3, 4, 5),
        new Welcome(7402),
        new Dismissed("why", true),
        new Frame(1, 2, 3, 4, -5, 6, new byte[] { 7 }, new byte[] { 8, 9 }),
        new Describe(Source),
        new LoadBlock(new(Shape, Axis.Columns, 4, 2, 9), Source, 3, Guid.NewGuid()),
        new Offer(Guid.NewGuid(), [1, 2]),
        new Discard(Guid.NewGuid(), [2]),
        new Ready(7402, new("boot", 1L << 34), KeepsPieces: true),
        new EvictBlock(2),
        new Forget(),
        new Released(),
        Order(new GramRound(Field.Complex)),
        new FetchPiece(Role.Weights, 1),
        new FetchBroadcast(1, 2, 3),
        new MergeRange(1, new(8, 16, 2, 64, 0), [new(new(0, 2), new(-5, "::1", 7402))]),
        new FetchRange(1, new(2, 2), new(8, 16, 1, 0, 4)),
        new EndRound(1),
        new PutSlice(new(1, null, null, null, true), Role.Scale, 2),
        new StoreOutput(3),
        new TaskProgress(4, 0.5),
        new NodeUsage(1, 2, 3, 4, 5),
        new Drain(),
        new Done(),
        new Described(Shape, -1, ["a.csv: a note"]),
        new Fault(FaultKind.InvalidInput, "bad", Role.Scale),
    ];

    [Fact]
    public void Every_message_type_comes_back_as_it_went()
    {
        var types = typeof(IMessage).Assembly.GetTypes()
            .Where(type => type.IsClass)
            .Where(type => type.IsAssignableTo(typeof(IMessage)) || type.IsAssignableTo(typeof(IWireMessage)));
        Assert.Equal(types.Select(type => type.Name).Order(), Samples.Select(sample => sample.GetType().Name).Order());
        Assert.All(Samples, sample =>
        {
            var received = MessageCodec.Decode<object>(MessageCodec.Encode(sample));
            Assert.Equal(JsonSerializer.Serialize(sample), JsonSerializer.Serialize(received));
        });
    }

    [Fact]
    public void Every_kind_of_round_reaches_a_node_with_all_its_fields()
    {
        GroupLayout layout = new(Rows: 7, Vectors: 9, Width: 8);
        Round[] rounds =
        [
            new InspectRound(readsMatrix: false, readsVectors: true, vectorCount: 3),
            new FingerprintRound(),
            new SketchRound(new(SketchKind.Gaussian, 9, new(ulong.MaxValue)), layout),
            new SketchRound(new(null, 9, new(1)), layout),
            new SketchRound(new(SketchKind.Sparse, 9, new(1), Stride: 16), layout),
            new GramRound(Field.Complex),
            new ProductRound { Terms = ProductTerms.Forward, Limbs = 3, Layout = layout, Output = LongOutput.Image },
            new LeverageRound(),
            new RemainderRound(layout),
            new RowSizeRound(ColumnWeighting.Balanced, 7),
            new BigGramRound(ColumnWeighting.Job, 7, 12),
            new BigProductRound(ProductTerms.Forward, 7, 3, 12, LongOutput.Residual) { Perturbation = 2 },
        ];
        var kinds = typeof(Round).Assembly.GetTypes().Where(type => type.IsSubclassOf(typeof(Round)) && type.IsSealed);
        Assert.Equal(kinds.ToHashSet(), rounds.Select(round => round.GetType()).ToHashSet());

        foreach (var round in rounds)
        {
            var order = Order(round);
            var received = MessageCodec.Decode<RunRound>(MessageCodec.Encode(order));
            Assert.Equal(order with { Broadcast = null }, received with { Broadcast = null });
            var copy = received.Round.ToRound();
            Assert.IsType(round.GetType(), copy);
            Assert.Equal(order.Round, RoundHead.Of(copy));
            Assert.Equal((round.PartialLength, round.WritesOutput), (copy.PartialLength, copy.WritesOutput));
        }
    }

    [Fact]
    public void The_hello_of_version_1_is_still_read()
    {
        byte[] sent = [0, 0x95, 1, 2, 3, 4, 5];
        Assert.Equal(new Hello(1, 2, 3, 4, 5), MessageCodec.Decode<IWireMessage>(sent));
    }

    [Fact]
    public void Damaged_bytes_give_a_message_or_a_refusal()
    {
        var damages = Gen.Select(Gen.Int[0, Samples.Length - 1], Gen.Int[0, 999], Gen.Byte, Gen.Int[0, 3]);
        damages.Sample((sample, at, value, cut) =>
        {
            var bytes = MessageCodec.Encode(Samples[sample]);
            bytes[at % bytes.Length] = value;
            var shortened = bytes.AsMemory(0, Math.Max(0, bytes.Length - cut));
            var failure = Record.Exception(() => MessageCodec.Decode<object>(shortened));
            return failure is null or SerializationException;
        }, iter: 5000, seed: "0000000000aa");
    }

    [Fact]
    public async Task Akka_uses_MessagePack_for_every_message_and_takes_no_other_type_in_either_direction()
    {
        var system = ClusterSystem.Start(ClusterSystem.NodeRole, new(HostPort.FreeLoopback));
        var serialization = system.Serialization;
        Assert.All(
            Samples.OfType<IWireMessage>(),
            message => Assert.IsType<WireSerializer>(serialization.FindSerializerFor(message)));
        Assert.Throws<SerializationException>(() => serialization.Serialize(new Version(1, 2)));

        var json = Encoding.UTF8.GetBytes("""{"$type":"System.Text.StringBuilder, System.Private.CoreLib"}""");
        foreach (var serializer in new[] { 1, 2, 3, 16, 22, 36, 7401 })
        {
            var refusal = Assert.Throws<SerializationException>(() => serialization.Deserialize(json, serializer, ""));
            Assert.Contains("registered", refusal.Message);
        }

        await system.Terminate();
    }

    [Fact]
    public void An_input_error_keeps_its_type_and_role_and_any_other_names_its_place()
    {
        var input = Assert.IsType<InvalidInputException>(Carry(new InvalidInputException(Role.Weights, "negative")));
        Assert.Equal((Role.Weights, "negative"), (input.Role, input.Message));
        var other = Assert.IsType<ClusterException>(Carry(new IOException("disk full")));
        Assert.Equal("node a: disk full", other.Message);

        static PlumbException Carry(Exception thrown) => Fault.From(thrown).ToException("node a");
    }

    private static RunRound Order(Round round)
    {
        OperandBinding offset = new(Role.Offset, Axis.Columns, 3, Source, 4, Field.Complex);
        JobBinding job = new(2, offset, null, new(5, Field.Complex, "x.npy"), IsSmall: true);
        BroadcastPlan broadcast = new(800, [null, new(1, "127.0.0.1", 2)]);
        return new(1, job, RoundHead.Of(round), new(ScalingMode.Weights, -6), broadcast, new(4, 2), 7, true);
    }
}
