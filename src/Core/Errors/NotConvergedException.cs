namespace Plumb;

/// <summary>The method could not reach an answer that it trusts.</summary>
public sealed class NotConvergedException : PlumbException
{
    internal NotConvergedException(string message, Exception? cause = null)
        : base(message, cause)
    {
    }
}
