namespace Plumb.Formats;

internal static class Ownership
{
    /// <summary>Builds something that takes a resource over, and frees the resource if the building fails.</summary>
    public static TResult DisposeOnFailure<TResource, TResult>(this TResource resource, Func<TResource, TResult> build)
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
