namespace Plumb.Client.Jobs;

/// <summary>
/// Saves a download. A full disk here must not pass for a broken connection, which is worth another try.
/// </summary>
internal static class LocalCopy
{
    private const int BufferBytes = 1 << 20;

    public static async Task WriteAsync(Stream body, Stream file, CancellationToken cancellation)
    {
        byte[] buffer = new byte[BufferBytes];
        while (true)
        {
            int count = await body.ReadAtLeastAsync(buffer, buffer.Length, throwOnEndOfStream: false, cancellation)
                .ConfigureAwait(false);
            if (count == 0)
                return;
            Write(file, buffer.AsSpan(0, count));
        }
    }

    /// <summary>Runs a step that uses this machine's disk, and not the connection.</summary>
    public static T Guard<T>(Func<T> step)
    {
        try
        {
            return step();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw NotSaved(error);
        }
    }

    private static void Write(Stream file, ReadOnlySpan<byte> bytes)
    {
        try
        {
            file.Write(bytes);
        }
        catch (IOException error)
        {
            throw NotSaved(error);
        }
    }

    private static InvalidInputException NotSaved(Exception error) =>
        new($"the result cannot be saved on this machine: {error.Message}", error);
}
