using System.IO.Compression;

namespace Plumb.Formats;

/// <summary>Decompresses within the limit, and refuses data that is cut short.</summary>
internal sealed class GunzipStream(PeekStream compressed, ReadContext context) : ForwardStream
{
    private readonly GZipStream _gzip = new(new GuardedEnd(compressed), CompressionMode.Decompress);
    private long _expanded;

    /// <summary>How many bytes each compressed one has made so far.</summary>
    public long Expansion => _expanded / Math.Max(1, compressed.Consumed);

    public override int Read(Span<byte> buffer)
    {
        int count = _gzip.Read(buffer);
        _expanded += count;
        if (_expanded > Limits.ExpandedBytes(compressed.Consumed))
            throw context.Fault($"{Limits.ExpandsTooFar}; if that is meant, decompress it first");
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            _gzip.Dispose();
        base.Dispose(disposing);
    }

    /// <summary>
    /// GZipStream takes a truncated file for a shorter one, unless the program that hosts Plumb has set a switch. So a
    /// zero follows the input. After whole data GZipStream takes that for padding and stops; otherwise it reads on.
    /// </summary>
    private sealed class GuardedEnd(Stream input) : ForwardStream
    {
        private bool _hasEnded;

        public override int Read(Span<byte> buffer)
        {
            if (_hasEnded)
                throw new InvalidDataException("The compressed data ends early.");
            int count = input.Read(buffer);
            if (count > 0 || buffer.IsEmpty)
                return count;

            _hasEnded = true;
            buffer[0] = 0;
            return 1;
        }
    }
}
