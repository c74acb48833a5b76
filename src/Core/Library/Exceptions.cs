using Plumb.Jobs;

namespace Plumb;

/// <summary>A failure that Plumb can explain. The message is one line.</summary>
public abstract class PlumbException : Exception
{
    private protected PlumbException(string message, Exception? innerException)
        : base(message, innerException)
    {
    }
}

/// <summary>The input cannot be used: sizes that do not match, a value that is not finite, a damaged file.</summary>
public sealed class InvalidInputException : PlumbException
{
    internal InvalidInputException(string message, Exception? innerException = null)
        : base(message, innerException)
    {
    }

    internal InvalidInputException(Role role, string message)
        : base(message, null) => Role = role;

    /// <summary>The input at fault, where Core cannot know its file's name and the caller should add it.</summary>
    internal Role? Role { get; }
}

/// <summary>The method could not reach an answer that it trusts.</summary>
public sealed class NotConvergedException : PlumbException
{
    internal NotConvergedException(string message)
        : base(message, null)
    {
    }
}
