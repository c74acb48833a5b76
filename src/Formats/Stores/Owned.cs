namespace Plumb.Formats;

/// <summary>Resources that are disposed together.</summary>
internal sealed class Owned<T> : List<T>, IDisposable
    where T : IDisposable
{
    /// <summary>Adds a resource and returns it.</summary>
    public T Keep(T resource)
    {
        Add(resource);
        return resource;
    }

    public void Dispose() => ForEach(resource => resource.Dispose());
}
