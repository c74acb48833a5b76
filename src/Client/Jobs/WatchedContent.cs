using System.Net;

namespace Plumb.Client.Jobs;

/// <summary>A body that tells what share of it has been sent. One of unknown length tells nothing.</summary>
internal sealed class WatchedContent : HttpContent
{
    /// <summary>A form of many small files is written in very many small parts.</summary>
    private const double LeastNews = 0.01;

    private readonly HttpContent _inner;
    private readonly long _bytes;
    private readonly Action<double> _watch;

    private WatchedContent(HttpContent inner, long bytes, Action<double> watch)
    {
        _inner = inner;
        _bytes = bytes;
        _watch = watch;
        Headers.ContentType = inner.Headers.ContentType;
    }

    public static HttpContent Of(HttpContent inner, Action<double> watch) =>
        inner.Headers.ContentLength is { } bytes ? new WatchedContent(inner, bytes, watch) : inner;

    protected override Task SerializeToStreamAsync(
        Stream stream, TransportContext? context, CancellationToken cancellationToken) =>
        _inner.CopyToAsync(new CountingStream(stream, _bytes, _watch), context, cancellationToken);

    protected override Task SerializeToStreamAsync(Stream stream, TransportContext? context) =>
        SerializeToStreamAsync(stream, context, CancellationToken.None);

    protected override bool TryComputeLength(out long length)
    {
        length = _bytes;
        return true;
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            _inner.Dispose();
        base.Dispose(disposing);
    }

    private sealed class CountingStream(Stream target, long total, Action<double> watch) : Stream
    {
        private long _sent;
        private long _told;

        public override bool CanRead => false;

        public override bool CanSeek => false;

        public override bool CanWrite => true;

        public override long Length => throw new NotSupportedException();

        public override long Position
        {
            get => throw new NotSupportedException();
            set => throw new NotSupportedException();
        }

        public override async ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken)
        {
            await target.WriteAsync(buffer, cancellationToken).ConfigureAwait(false);
            Count(buffer.Length);
        }

        public override Task WriteAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
            WriteAsync(buffer.AsMemory(offset, count), cancellationToken).AsTask();

        public override void Write(byte[] buffer, int offset, int count)
        {
            target.Write(buffer, offset, count);
            Count(count);
        }

        public override void Flush() => target.Flush();

        public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

        public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

        public override void SetLength(long value) => throw new NotSupportedException();

        private void Count(int bytes)
        {
            _sent += bytes;
            if (_sent < total && _sent - _told < LeastNews * total)
                return;
            _told = _sent;
            watch((double)_sent / total);
        }
    }
}
