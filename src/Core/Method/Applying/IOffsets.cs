namespace Plumb.Method;

/// <summary>The short right-hand sides of a job on the wide A, as in A·x = offset.</summary>
internal interface IOffsets
{
    /// <summary>
    /// The binary exponent of the largest equilibrated entry for one of the job's vectors; null for 0.
    /// </summary>
    int? Exponent(int jobVector);

    /// <summary>All of them as the method's vectors, equilibrated. The vectors' exponents are settled by now.</summary>
    ShortVectors Load();
}
