using MathNet.Numerics.LinearAlgebra;
using Xunit.Abstractions;

namespace Plumb.Core.Tests;

/// <summary>NIST's reference regressions, with the design matrix rounded to doubles.</summary>
public class NistTests(ITestOutputHelper output)
{
    [SkippableTheory]
    [MemberData(nameof(NistDataset.AttainableDigits), MemberType = typeof(NistDataset))]
    public void Every_coefficient_has_its_certified_digits(string name, double digits)
    {
        NistDataset nist = new(name);
        var x = Matrix<double>.Build.DenseOfRowArrays(nist.Design);
        foreach (var form in new[] { Form.ColumnMajor, Form.Sparse })
        {
            var factorization = x.As(form).Factor();
            var reached = NistDataset.Digits(nist.Estimates, factorization.Solve(nist.Target));
            output.WriteLine($"OUT {name}: {reached:0.0} digits");
            Assert.Equal(nist.Estimates.Length, factorization.Rank);
            Assert.InRange(reached, digits, NistDataset.CertifiedDigits);
        }
    }
}
