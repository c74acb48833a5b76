namespace Plumb.Client.Jobs;

/// <summary>The results of a job, in a temporary folder on this machine. Disposing deletes it.</summary>
internal sealed class JobFiles : IDisposable
{
    private readonly string _folder = LocalCopy.Guard(() => Directory.CreateTempSubdirectory("plumb-result-")).FullName;

    /// <summary>The path of an .npy file, or of a factor's file; null if the coordinator keeps no result.</summary>
    public string? Result { get; set; }

    /// <summary>The path of an .npy file; null if the coordinator keeps no residual, or it was not wanted.</summary>
    public string? Residual { get; set; }

    /// <summary>Writes a response's body into the folder, and returns the path.</summary>
    public async Task<string> SaveAsync(string name, Stream body, CancellationToken cancellation)
    {
        string path = Path.Combine(_folder, name);
        using FileStream file = LocalCopy.Guard(
            () => new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.None, bufferSize: 0));
        await LocalCopy.WriteAsync(body, file, cancellation).ConfigureAwait(false);
        return path;
    }

    public void Dispose() => Directory.Delete(_folder, recursive: true);
}
