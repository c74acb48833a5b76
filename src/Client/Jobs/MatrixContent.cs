using System.Net;
using Plumb.Data;
using Plumb.Formats;

namespace Plumb.Client.Jobs;

/// <summary>A matrix in memory, written straight into the request.</summary>
internal sealed class MatrixContent(MatrixData data) : HttpContent
{
    protected override Task SerializeToStreamAsync(
        Stream stream, TransportContext? context, CancellationToken cancellationToken)
    {
        FileFormat format = data.Shape.Kind == MatrixKind.Sparse ? FileFormat.Npz : FileFormat.Npy;
        return Task.Run(() => MatrixFile.Write(stream, format, data, cancellationToken), cancellationToken);
    }

    protected override Task SerializeToStreamAsync(Stream stream, TransportContext? context) =>
        SerializeToStreamAsync(stream, context, CancellationToken.None);

    protected override bool TryComputeLength(out long length)
    {
        length = 0;
        return false;
    }
}
