using MathNet.Numerics.LinearAlgebra;

namespace Plumb.Cli.Tests.Regress;

public sealed class NistTests(Xunit.Abstractions.ITestOutputHelper log)
{
    /// <summary>
    /// Standard errors come from the inverse of a matrix, and get ε·κ for the design with its columns scaled to one
    /// length.
    /// </summary>
    [SkippableTheory]
    [MemberData(nameof(NistDataset.AttainableDigits), MemberType = typeof(NistDataset))]
    public void A_regression_reaches_its_certified_values(string name, double digits)
    {
        using ScratchFolder folder = new();
        NistDataset nist = new(name);
        string[] options = nist.HasIntercept ? ["--target", "y"] : ["--target", "y", "--no-intercept"];

        var fit = PrintedFit.Of(folder.Write("table.csv", nist.ToCsv()), options);

        var estimates = NistDataset.Digits(nist.Estimates, fit.Estimates);
        var errors = NistDataset.Digits(nist.StandardErrors, fit.Errors);
        var sigma = NistDataset.Digits(nist.ResidualStandardError, fit.Report.Number("residualStandardError"));
        var rSquared = fit.Report.Number("rSquared");
        log.WriteLine(
            $"{name}: digits in estimates {estimates:0.0}, standard errors {errors:0.0}, sigma {sigma:0.0}; "
            + $"R² off by {Math.Abs(nist.RSquared - rSquared):0.0e0}");

        var condition = Matrix<double>.Build.DenseOfRowArrays(nist.Design).NormalizeColumns(2).ConditionNumber();
        var digitsOfInverse = -Math.Log10(SmallProblem.Epsilon * condition) - 0.5;
        Assert.InRange(estimates, digits, NistDataset.CertifiedDigits);
        Assert.InRange(errors, Math.Min(digits, digitsOfInverse), NistDataset.CertifiedDigits);
        Assert.InRange(sigma, digits, NistDataset.CertifiedDigits);
        Assert.Equal(nist.RSquared, rSquared, 1e-15 + ((1 - nist.RSquared) * Math.Pow(10, -digits)));
    }
}
