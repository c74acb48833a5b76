using System.Buffers;
using System.Net;

namespace Plumb.Client.Jobs;

/// <summary>A file to upload. It is opened only when its turn comes, since a job may have many shards.</summary>
/// <param name="label">What messages call the file.</param>
/// <param name="bytes">Its length; 0 if that is not known, as for a pipe, which is sent in chunks.</param>
/// <param name="open">Opens it.</param>
internal sealed class FileContent(string label, long bytes, Func<Stream> open) : HttpContent
{
    private const int BufferBytes = 1 << 20;

    public static FileContent Of(string path)
    {
        if (!File.Exists(path))
            throw new InvalidInputException($"{path}: no such file");
        FileSystemInfo target = File.ResolveLinkTarget(path, returnFinalTarget: true) ?? new FileInfo(path);
        long bytes = target is FileInfo { Exists: true } file ? file.Length : 0;
        return new(path, bytes, () => File.OpenRead(path));
    }

    protected override async Task SerializeToStreamAsync(
        Stream stream, TransportContext? context, CancellationToken cancellationToken)
    {
        using Stream file = Open();
        byte[] buffer = ArrayPool<byte>.Shared.Rent(BufferBytes);
        while (await ReadAsync(file, buffer, cancellationToken).ConfigureAwait(false) is > 0 and int count)
            await stream.WriteAsync(buffer.AsMemory(0, count), cancellationToken).ConfigureAwait(false);
        ArrayPool<byte>.Shared.Return(buffer);
    }

    protected override Task SerializeToStreamAsync(Stream stream, TransportContext? context) =>
        SerializeToStreamAsync(stream, context, CancellationToken.None);

    protected override bool TryComputeLength(out long length)
    {
        length = bytes;
        return bytes > 0;
    }

    private Stream Open()
    {
        try
        {
            return open();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Unreadable(error);
        }
    }

    /// <summary>A fault of this machine's disk must not pass for a broken connection.</summary>
    private async Task<int> ReadAsync(Stream file, byte[] buffer, CancellationToken cancellation)
    {
        try
        {
            return await file.ReadAsync(buffer, cancellation).ConfigureAwait(false);
        }
        catch (IOException error)
        {
            throw Unreadable(error);
        }
    }

    private InvalidInputException Unreadable(Exception error) =>
        new($"{label}: cannot be read: {error.Message}", error);
}
