namespace Plumb;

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
