using System.Collections.Concurrent;
using Plumb.Formats;
using Plumb.Problem;

namespace Plumb.Regression;

/// <summary>
/// A linear model fitted by least squares, in the units of its table. What the data cannot tell, such as a standard
/// error with no degree of freedom, is NaN. It holds nothing of the table, and does not change.
/// </summary>
public sealed class LinearModel
{
    /// <summary>More than other messages list, since the user has to find the dependency among them.</summary>
    private const int MostTermsInWarning = 100;

    private LinearModel(RegressionProblem problem, Solution solution, IEnumerable<string> readerNotes)
    {
        FitStatistics statistics = solution.Statistics;
        Observations = problem.Observations;
        DroppedRows = problem.DroppedRows;
        DegreesOfFreedom = Math.Max(0, Observations - statistics.EffectiveParameters);
        double freedom = PositiveOrNaN(DegreesOfFreedom);

        double sigma = Math.Sqrt(statistics.ResidualSumOfSquares / freedom);
        ResidualStandardError = problem.Rescaling.RestoreTarget(sigma);

        double unexplained = statistics.ResidualSumOfSquares / PositiveOrNaN(problem.TotalSumOfSquares);
        long totalFreedom = problem.HasIntercept ? Observations - 1 : Observations;
        RSquared = 1 - unexplained;
        AdjustedRSquared = 1 - (unexplained * totalFreedom / freedom);

        Coefficients = [.. TestEachTerm(problem, solution, sigma)];
        DependentTerms = [.. statistics.DependentTerms.Select(term => problem.Terms[term])];
        CollinearTerms = [.. statistics.CollinearTerms.Select(term => problem.Terms[term])];
        StandardErrorAccuracy = DegreesOfFreedom > 0 ? statistics.StandardErrorAccuracy : double.NaN;
        Warnings = [.. readerNotes, .. solution.Warnings, .. problem.Warnings, .. Doubts(statistics, problem)];
    }

    /// <summary>One for each term: the intercept, then the columns' terms in their order.</summary>
    public IReadOnlyList<Coefficient> Coefficients { get; }

    /// <summary>The rows that were fitted, less those of weight zero.</summary>
    public long Observations { get; }

    /// <summary>The rows that were left out for a missing value in one of the model's columns.</summary>
    public long DroppedRows { get; }

    /// <summary>Of the residuals: the observations less the rank, or with a ridge, the hat matrix's trace.</summary>
    public double DegreesOfFreedom { get; }

    /// <summary>The root of the weighted sum of squared residuals over its degrees of freedom.</summary>
    public double ResidualStandardError { get; }

    /// <summary>The share explained of the target's squares about its mean, or about 0 without an intercept.</summary>
    public double RSquared { get; }

    /// <summary><see cref="RSquared"/> with each sum of squares divided by its degrees of freedom.</summary>
    public double AdjustedRSquared { get; }

    /// <summary>The terms in a linear dependency. Their estimates are the least-norm choice among many.</summary>
    public IReadOnlyList<string> DependentTerms { get; }

    /// <summary>
    /// The terms that nearly follow from others, so that the least change in the data moves their estimates.
    /// </summary>
    public IReadOnlyList<string> CollinearTerms { get; }

    /// <summary>An estimate of the largest relative error that computing has left in a standard error.</summary>
    public double StandardErrorAccuracy { get; }

    /// <summary>What a person should know before trusting the fit, a line each. The wording may change.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Reads a table and fits a model to it, on this process's threads.</summary>
    /// <param name="path">A text, Parquet or LIBSVM file, or a glob or a folder of them.</param>
    /// <param name="options">The model.</param>
    /// <param name="cancellationToken">Stops the reading or the fit.</param>
    /// <exception cref="InvalidInputException">The table cannot be read, or the model does not suit it.</exception>
    /// <exception cref="NotConvergedException">The design matrix is beyond the method.</exception>
    public static LinearModel FitFile(
        string path, RegressionOptions options, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(options);
        ConcurrentQueue<string> notes = [];
        using RegressionProblem problem = Read(path, options, notes.Enqueue, cancellationToken);
        return Fit(problem, new ThreadSolver(cancellationToken), notes);
    }

    internal static LinearModel Fit(RegressionProblem problem, ISolver solver, IEnumerable<string> readerNotes) =>
        new(problem, solver.Solve(problem), readerNotes);

    /// <summary>A method of its own, so that no variable holds the table during the fit.</summary>
    private static RegressionProblem Read(
        string path, RegressionOptions options, Action<string> onNote, CancellationToken cancellation)
    {
        Table table = ModelTable.ReadForLibrary(path, options, onNote, cancellation);
        return new(table, options, cancellation);
    }

    /// <summary>As a divisor, it leaves the quotient unknown where there is nothing to divide by.</summary>
    private static double PositiveOrNaN(double value) => value > 0 ? value : double.NaN;

    private IEnumerable<Coefficient> TestEachTerm(RegressionProblem problem, Solution solution, double sigma)
    {
        for (int j = 0; j < problem.Terms.Count; j++)
        {
            double estimate = solution.Estimates[j];
            double standardError = sigma * Math.Sqrt(solution.Statistics.VarianceFactors[j]);
            double t = estimate / standardError;
            yield return new(
                problem.Terms[j],
                problem.Rescaling.RestoreCoefficient(estimate),
                problem.Rescaling.RestoreCoefficient(standardError),
                t,
                StudentTail.TwoSided(t, DegreesOfFreedom));
        }
    }

    private IEnumerable<string> Doubts(FitStatistics statistics, RegressionProblem problem)
    {
        if (DependentTerms.Count > 0)
        {
            yield return "these terms are linearly dependent, so their estimates are the least-norm choice among many: "
                + NameList.Of(DependentTerms, MostTermsInWarning);
        }

        if (CollinearTerms.Count > 0)
        {
            string weighted = problem.Inputs.ContainsKey(Role.Weights) ? " under these weights" : "";
            yield return $"these terms are nearly collinear{weighted}, "
                + "so the data can hardly tell their effects apart: "
                + NameList.Of(CollinearTerms, MostTermsInWarning);
        }

        bool areErrorsFinite =
            double.IsFinite(statistics.ResidualSumOfSquares) && statistics.VarianceFactors.All(double.IsFinite);
        if (DegreesOfFreedom == 0)
        {
            yield return "there are no more observations than terms, so there are no standard errors";
        }
        else if (!areErrorsFinite)
        {
            yield return "some standard errors are beyond the reach of double precision; "
                + "bring the columns, the weights and the ridge to like magnitudes";
        }
        else if (StandardErrorAccuracy > problem.Spec.Demand.Notable)
        {
            yield return $"the relative error of the standard errors may be as large as {StandardErrorAccuracy:0e0}";
        }
    }
}
