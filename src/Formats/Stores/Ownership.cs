namespace Plumb.Formats;

internal static class Ownership
{
    /// <summary>Builds something that takes a resource over, and frees the resource if the building fails.</summary>
    public static TResult Fill<TResource, TResult>(this TResource resource, Func<TResource, TResult> build)
        where TResource : IDisposable
    {
        try
        {
            return build(resource);
        }
        catch
        {
            resource.Dispose();
            throw;
        }
    }
}

/// <summary>Resources that are disposed together.</summary>
internal sealed class Owned<T> : List<T>, IDisposable
    where T : IDisposable
{
    public void Dispose() => ForEach(resource => resource.Dispose());
}
