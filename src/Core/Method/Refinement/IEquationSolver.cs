namespace Plumb.Method;

/// <summary>Solves the <see cref="Equation"/> for a fixed count of vectors, in equilibrated units.</summary>
internal interface IEquationSolver
{
    ShortVectors H { get; }

    Accuracy[] Accuracies { get; }

    /// <summary>Of refinement, in the last run.</summary>
    int Steps { get; }

    double PreconditionedCondition { get; }

    /// <summary>Finds h for a job's vectors, has it judged, and then runs the last pass if there is one.</summary>
    void Run(JobVectors b, IOffsets? offsets, IJudge judge, LongResult? result);

    /// <summary>Finds h and ‖r‖ for b = 0.</summary>
    void Run(ShortVectors offsets);

    /// <summary>For a judge that has set new targets, and marked the vectors that miss them as not done.</summary>
    void RefineFurther();

    /// <summary>For a judge that has found a shorter h with the same image. The solver may polish it.</summary>
    void ReplaceH(ShortVectors shortened);

    /// <summary>A pass for b = 0, after which each entry of A·r is a random sample of the size of its terms.</summary>
    void SampleTerms();

    /// <summary>‖r‖, weighted, after the last pass.</summary>
    double ResidualNorm(int vector);

    /// <summary>‖A*·h‖, after the last pass.</summary>
    double ImageNorm(int vector);

    /// <summary>An entry of the last pass's A·r, not equilibrated.</summary>
    DoubleDouble Forward(int row, int vector);
}

/// <summary>Knows what a job needs of h.</summary>
internal interface IJudge
{
    Goal Aim { get; }

    /// <summary>Throws if h is not good enough to write anything from it.</summary>
    void Judge();
}
