namespace Plumb.Method;

/// <summary>A factored matrix: R, Π and Y. It never changes, and any number of jobs may share it.</summary>
internal abstract class Factor
{
    /// <summary>Throws <see cref="InvalidInputException"/> for a damaged or unknown file.</summary>
    public static Factor Read(Stream stream) => throw new NotImplementedException();

    /// <summary>The versioned, checksummed form. Only the factor of a factor job, or one that was read, can be written.</summary>
    public abstract void Write(Stream stream);
}
