namespace Plumb.Api;

/// <summary>A failure whose status and exit code are settled where it is thrown.</summary>
internal sealed class ProblemException(ProblemDocument problem, Exception? cause = null)
    : PlumbException(problem.Detail, cause)
{
    public ProblemDocument Problem { get; } = problem;
}
