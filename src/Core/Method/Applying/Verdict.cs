using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>The accuracy of a job's results, the worst among its vectors.</summary>
internal struct Verdict
{
    /// <summary>The relative error of the results.</summary>
    public double Error;

    /// <summary>The same, but for a result that cancels to almost nothing, relative to its input: what decides on failure.</summary>
    public double Shortfall;

    /// <summary>What dropping nearly dependent rows has changed. It is reported, but it is no failure.</summary>
    public double Truncation;

    public int Refinements;

    public double PreconditionedCondition;

    /// <summary>The result's own rounding comes on top of everything.</summary>
    public readonly double ReportedError => Math.Min(Error + Truncation + (Scalar.Epsilon / 2), double.MaxValue);

    /// <summary>Counts one result by its error and its norm, and the norm that its input would give it without cancellation.</summary>
    public void Add(double error, double norm, double inputNorm)
    {
        if (error != 0)
            Add(error / Math.Max(norm - error, Scalar.Epsilon * inputNorm), error / Math.Max(norm - error, inputNorm));
    }

    public void Add(double error, double shortfall) =>
        (Error, Shortfall) = (Math.Max(Error, double.IsNaN(error) ? double.MaxValue : error), Math.Max(Shortfall, double.IsNaN(shortfall) ? double.MaxValue : shortfall));

    /// <summary>A result too large for a double is an error, and one too small for it loses digits.</summary>
    public void AddRange(double norm, int exponent)
    {
        double actual = Math.ScaleB(norm, exponent);
        if (!double.IsFinite(actual))
            throw new NotConvergedException("the result is too large for double precision; bring the inputs' units closer to 1");
        double lost = norm <= 0 || actual > 1e-300 ? 0 : Math.Min(1, double.Epsilon / actual);
        Add(lost, lost);
    }
}
