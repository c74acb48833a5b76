namespace Plumb.Formats;

/// <summary>A file that appears whole on <see cref="Commit"/>, or not at all.</summary>
internal sealed class AtomicFile : IDisposable
{
    public Stream Stream => throw new NotImplementedException($"{this}");

    public static void CheckWritable(string path) => throw new NotImplementedException();

    public static AtomicFile Create(string path) => throw new NotImplementedException();

    public static void Write(string path, Action<Stream> write) => throw new NotImplementedException();

    public void Commit() => throw new NotImplementedException($"{this}");

    public void Dispose()
    {
    }
}
