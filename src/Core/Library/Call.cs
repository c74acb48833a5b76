using Plumb.Kernels;
using Plumb.Problem;

namespace Plumb;

/// <summary>A kind of library call. Calls of one kind have the same plan, and can share their working memory.</summary>
/// <param name="Command">What is computed.</param>
/// <param name="Field">Of the vectors.</param>
/// <param name="Vectors">How many there are; one for leverage, which writes one.</param>
internal readonly record struct Call(JobCommand Command, Field Field, int Vectors)
{
    public Subspace Onto { get; init; }

    public int Offsets { get; init; }

    public bool WantsResidual { get; init; }
}
