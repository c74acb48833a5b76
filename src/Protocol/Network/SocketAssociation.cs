using System.Buffers;
using System.Buffers.Binary;
using System.Net.Sockets;
using System.Threading.Channels;
using Akka.Actor;
using Akka.Remote.Transport;
using Google.Protobuf;

namespace Plumb.Protocol;

/// <summary>One connection of <see cref="SocketTransport"/>. Each frame follows its length, in four bytes.</summary>
internal sealed class SocketAssociation : AssociationHandle
{
    /// <summary>As in Akka's own transport.</summary>
    public const int MaxFrameBytes = 128_000;

    private const int HeaderBytes = sizeof(int);

    // How long the last frames may wait for an end that has stopped reading.
    private static readonly TimeSpan Linger = TimeSpan.FromSeconds(2);

    private readonly Stream _stream;

    // The links' windows bound it. An idle writer goes on in the sender's thread, which saves waking another.
    private readonly Channel<ByteString> _outgoing = Channel.CreateUnbounded<ByteString>(
        new() { SingleReader = true, AllowSynchronousContinuations = true });

    private readonly Task _writing;

    public SocketAssociation(Address local, Address remote, Stream stream, CancellationToken stopping)
        : base(local, remote)
    {
        _stream = stream;
        _writing = WriteAllAsync();
        _ = ReadAllAsync(stopping);
    }

    /// <summary>Whether it only says that a connection has ended.</summary>
    public static bool IsBroken(Exception exception) =>
        exception is IOException or SocketException or ObjectDisposedException or OperationCanceledException;

    public override bool Write(ByteString payload) => _outgoing.Writer.TryWrite(payload);

    [Obsolete("As in the base class.")]
    public override void Disassociate() => _ = CloseAsync();

    private async Task CloseAsync()
    {
        _outgoing.Writer.TryComplete();
        await _writing.WaitAsync(Linger).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await _stream.DisposeAsync().ConfigureAwait(false);
    }

    private async Task WriteAllAsync()
    {
        try
        {
            while (await _outgoing.Reader.WaitToReadAsync().ConfigureAwait(false))
            {
                while (_outgoing.Reader.TryRead(out ByteString? payload))
                    await WriteFrameAsync(payload).ConfigureAwait(false);
            }
        }
        catch (Exception exception) when (IsBroken(exception))
        {
            // The reader tells Akka, once it has passed on what the other end said last.
            _outgoing.Writer.TryComplete();
        }
    }

    private async ValueTask WriteFrameAsync(ByteString payload)
    {
        int length = HeaderBytes + payload.Length;
        byte[] frame = ArrayPool<byte>.Shared.Rent(length);
        BinaryPrimitives.WriteInt32LittleEndian(frame, payload.Length);
        payload.CopyTo(frame, HeaderBytes);
        await _stream.WriteAsync(frame.AsMemory(0, length)).ConfigureAwait(false);
        ArrayPool<byte>.Shared.Return(frame);
    }

    private async Task ReadAllAsync(CancellationToken stopping)
    {
        IHandleEventListener? akka = null;
        try
        {
            akka = await ReadHandlerSource.Task.WaitAsync(stopping).ConfigureAwait(false);
            BufferedStream incoming = new(_stream);
            byte[] header = new byte[HeaderBytes];
            while (true)
            {
                await incoming.ReadExactlyAsync(header, stopping).ConfigureAwait(false);
                int length = BinaryPrimitives.ReadInt32LittleEndian(header);
                if (length is <= 0 or > MaxFrameBytes)
                    return;
                byte[] payload = GC.AllocateUninitializedArray<byte>(length);
                await incoming.ReadExactlyAsync(payload, stopping).ConfigureAwait(false);
                akka.Notify(new InboundPayload(UnsafeByteOperations.UnsafeWrap(payload)));
            }
        }
        catch (Exception exception) when (IsBroken(exception))
        {
            // Every connection ends so.
        }
        finally
        {
            akka?.Notify(new Disassociated(DisassociateInfo.Unknown));
            await CloseAsync().ConfigureAwait(false);
        }
    }
}
