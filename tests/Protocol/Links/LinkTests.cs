namespace Plumb.Protocol.Tests;

public class LinkTests
{
    [Fact]
    public void Envelopes_arrive_whole_once_and_in_their_channels_order_over_a_wire_that_loses_and_repeats()
    {
        for (var seed = 0; seed < 100; seed++)
        {
            Random random = new(seed);
            Wire wire = new();
            var sent = Enumerable.Range(0, 12)
                .Select(call => (Channel: (long)random.Next(3), Call: (long)call, Bytes: RandomBytes(random)))
                .ToList();
            foreach (var (channel, call, bytes) in sent)
                wire.Left.Send(new(channel, call, new byte[] { (byte)call }, PayloadOf(bytes)));

            for (var step = 0; wire.Arrived.Count < sent.Count; step++)
            {
                Assert.True(step < 100_000, $"seed {seed} is stuck");
                wire.Step(copies: random.Next(20) switch { 0 => 0, 1 => 2, _ => 1 });
            }

            // The sort is stable, so it keeps the order within each channel.
            var arrived = wire.Arrived.OrderBy(envelope => envelope.Channel);
            foreach (var ((channel, call, bytes), envelope) in sent.OrderBy(item => item.Channel).Zip(arrived))
            {
                Assert.Equal((channel, call, call), (envelope.Channel, envelope.Call, envelope.Head.Span[0]));
                Assert.True(Holds(envelope.Payload, bytes), $"seed {seed}");
            }
        }
    }

    [Fact]
    public void Only_a_window_is_sent_until_the_other_end_answers_and_a_silent_link_is_only_probed()
    {
        List<Frame> frames = [];
        Link link = new(1, frames.Add);
        link.Send(new(1, 0, new byte[1], new(1000L * Link.ChunkBytes)));
        Assert.Equal(Link.WindowFrames, frames.Count);

        for (var tick = 0; tick < 3 * Link.TicksBeforeResend; tick++)
            link.Tick();
        Assert.Equal([1, 1, 1], frames.Skip(Link.WindowFrames).Select(frame => frame.Sequence));
    }

    [Fact]
    public void A_small_envelope_passes_a_large_one()
    {
        Wire wire = new();
        wire.Left.Send(new(1, 0, new byte[1], new(200L * Link.ChunkBytes)));
        wire.Left.Send(new(2, 0, new byte[1], null));
        while (wire.Arrived.Count == 0)
            wire.Step(copies: 1);
        Assert.Equal(2, wire.Arrived[0].Channel);
    }

    [Fact]
    public void A_frame_of_another_session_is_ignored()
    {
        Frame frame = new(7, 1, 0, 0, 0, -1, new byte[1], default);
        Assert.Null(new Link(8, _ => { }).Receive(frame));
        Assert.NotNull(new Link(7, _ => { }).Receive(frame));
    }

    [Fact]
    public void Closing_a_peer_answers_its_calls_past_and_future()
    {
        Peer peer = new(new Link(1, _ => { }), (_, _) => { });
        using var before = peer.Ask(1, new Drain());
        peer.Close();
        using var after = peer.Ask(1, new Drain());
        Assert.All([before, after], call =>
        {
            var fault = Assert.IsType<Fault>(call.Wait(default).Message);
            Assert.Equal(FaultKind.Disconnected, fault.Kind);
        });
    }

    private static bool Holds(Payload payload, byte[] bytes) =>
        bytes is null ? payload is null : payload.Bytes.Span().SequenceEqual(bytes);

    private static byte[] RandomBytes(Random random)
    {
        int[] lengths = [-1, 0, 1, Link.ChunkBytes, Link.ChunkBytes + 1, random.Next(20 * Link.ChunkBytes)];
        var length = lengths[random.Next(lengths.Length)];
        if (length < 0)
            return null;
        var bytes = new byte[length];
        random.NextBytes(bytes);
        return bytes;
    }

    private static Payload PayloadOf(byte[] bytes)
    {
        if (bytes is null)
            return null;
        Payload payload = new(bytes.Length);
        bytes.CopyTo(payload.Bytes.Span());
        return payload;
    }

    private sealed class Wire
    {
        private readonly Queue<(Frame Frame, bool ToRight)> _frames = new();
        private readonly Link _right;

        public Wire()
        {
            Left = new(1, frame => _frames.Enqueue((frame, ToRight: true)));
            _right = new(1, frame => _frames.Enqueue((frame, ToRight: false)));
        }

        public Link Left { get; }

        public List<Envelope> Arrived { get; } = [];

        public void Step(int copies)
        {
            if (!_frames.TryDequeue(out var next))
            {
                Left.Tick();
                _right.Tick();
                return;
            }

            for (var copy = 0; copy < copies; copy++)
            {
                if ((next.ToRight ? _right : Left).Receive(next.Frame) is { } envelope)
                    Arrived.Add(envelope);
            }
        }
    }
}
