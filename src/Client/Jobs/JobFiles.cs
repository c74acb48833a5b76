namespace Plumb.Client.Jobs;

/// <summary>The results of a job, in a temporary folder on this machine. Disposing deletes it.</summary>
internal sealed class JobFiles : IDisposable
{
    private const int BufferBytes = 1 << 20;

    private readonly string _folder = Directory.CreateTempSubdirectory("plumb-result-").FullName;

    /// <summary>The path of an .npy file, or of a factor's file; null if the coordinator keeps no result.</summary>
    public string? Result { get; set; }

    /// <summary>The path of an .npy file; null if the coordinator keeps no residual, or it was not wanted.</summary>
    public string? Residual { get; set; }

    /// <summary>Writes a response's body into the folder, and returns the path.</summary>
    public async Task<string> SaveAsync(string name, HttpResponseMessage response, CancellationToken cancellation)
    {
        string path = Path.Combine(_folder, name);
        Stream body = await response.Content.ReadAsStreamAsync(cancellation).ConfigureAwait(false);
        using FileStream file = new(path, FileMode.Create, FileAccess.Write, FileShare.None, bufferSize: 0);
        byte[] buffer = new byte[BufferBytes];
        while (true)
        {
            int count = await body.ReadAtLeastAsync(buffer, buffer.Length, throwOnEndOfStream: false, cancellation)
                .ConfigureAwait(false);
            if (count == 0)
                return path;
            Write(file, buffer.AsSpan(0, count));
        }
    }

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    /// <summary>A full disk here must not pass for a broken connection, which is worth another try.</summary>
    private static void Write(FileStream file, ReadOnlySpan<byte> bytes)
    {
        try
        {
            file.Write(bytes);
        }
        catch (IOException error)
        {
            throw new InvalidInputException($"the result cannot be saved on this machine: {error.Message}", error);
        }
    }
}
