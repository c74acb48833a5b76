using System.Runtime.ExceptionServices;

namespace Plumb.Formats;

/// <summary>
/// The stream that Arrow writes to. It knows its position even on a pipe, and keeps the system's refusal, of which
/// Arrow passes on only a text with a stack trace in it.
/// </summary>
internal sealed class ArrowSink(Stream target) : Stream
{
    private const int BufferBytes = 1 << 16;

    private readonly byte[] _buffer = new byte[BufferBytes];
    private int _held;
    private long _position;
    private bool _isMuted;

    public ExceptionDispatchInfo? Failure { get; private set; }

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => _position;

    public override long Position
    {
        get => _position;
        set => throw new NotSupportedException();
    }

    /// <summary>Passes on what is still held.</summary>
    public void Finish()
    {
        target.Write(_buffer, 0, _held);
        _held = 0;
    }

    /// <summary>Discards whatever else is written.</summary>
    public void Mute() => _isMuted = true;

    public override void Write(byte[] buffer, int offset, int count)
    {
        _position += count;
        if (_isMuted)
            return;
        try
        {
            Pass(buffer.AsSpan(offset, count));
        }
        catch (Exception exception)
        {
            Failure ??= ExceptionDispatchInfo.Capture(exception);
            throw;
        }
    }

    public override void Flush()
    {
    }

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    private void Pass(ReadOnlySpan<byte> bytes)
    {
        if (_held + bytes.Length > BufferBytes)
            Finish();
        if (bytes.TryCopyTo(_buffer.AsSpan(_held)))
            _held += bytes.Length;
        else
            target.Write(bytes);
    }
}
