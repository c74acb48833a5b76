using System.IO.Compression;

namespace Plumb.Formats;

/// <summary>
/// Decompresses within the limit. Truncation is noticed only under the UseStrictValidation switch, which
/// Directory.Build.props sets.
/// </summary>
internal sealed class GunzipStream(PeekStream compressed, ReadContext context) : ForwardStream
{
    private readonly GZipStream _gzip = new(compressed, CompressionMode.Decompress, leaveOpen: true);
    private long _expanded;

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
}
