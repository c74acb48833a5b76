namespace Plumb;

/// <summary>A failure that Plumb can explain. The message is one line.</summary>
public abstract class PlumbException : Exception
{
    private protected PlumbException(string message, Exception? innerException)
        : base(message, innerException)
    {
    }
}
