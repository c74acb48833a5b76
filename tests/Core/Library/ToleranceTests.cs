using CsCheck;

namespace Plumb.Core.Tests;

public class ToleranceTests
{
    [Theory]
    [InlineData(Form.RowMajor)]
    [InlineData(Form.Sparse)]
    [InlineData(Form.Operator)]
    public void A_first_solve_that_meets_it_is_not_refined(Form form)
    {
        var (x, y, _, r) = Problems.Exact(5000, 14, 30, 1000, 7);
        double[] projection = new double[y.Length];

        var info = x.As(form).Transpose().Factor(new() { Tolerance = 1e-10 }).Project<double>(y, projection);

        Assert.Equal(0, info.Refinements);
        Assert.InRange(info.Error, Problems.Error(r, projection), 1e-10);
    }

    [Fact]
    public void It_is_met_at_any_condition()
    {
        var cases = Gen.Select(Gen.Int[1, 12], Gen.Int[2, 15], Gen.Enum<SolveMethod>(), Gen.Bool);
        Seeded.Check(cases, stream: 13, samples: 60, sample =>
        {
            var (conditionDigits, digits, method, isSparse) = sample;
            var (x, y, h, r) = Problems.Exact(500, 9, Math.Pow(10, conditionDigits), 1000, digits);
            var map = x.As(isSparse ? Form.Sparse : Form.ColumnMajor);
            FactorOptions options = new() { Method = method, Tolerance = Math.Pow(10, -digits) };
            var (solution, residual) = (new double[h.Length], new double[y.Length]);

            var full = map.Factor(options with { Tolerance = null }).Solve<double>(y, solution, residual);
            var info = map.Factor(options).Solve<double>(y, solution, residual);

            double error = Math.Max(Problems.Error(h, solution), Problems.Error(r, residual));
            Assert.InRange(info.Error, error, options.Tolerance.Value);

            // Its estimate allows for the worst, which may take one step more.
            Assert.InRange(info.Refinements, 0, full.Refinements + 1);
        });
    }

    [Fact]
    public void With_a_count_of_steps_it_stops_them_early()
    {
        var (x, y, _, _) = Problems.Exact(500, 9, 1e6, 1000, 7);
        int Steps(int most, double? tolerance) => x.AsLinearMap()
            .Factor(new() { Refinements = most, Tolerance = tolerance })
            .Solve<double>(y, new double[9]).Refinements;

        Assert.Equal(5, Steps(most: 5, tolerance: null));
        Assert.InRange(Steps(most: 5, tolerance: 1e-6), 1, 2);
        Assert.Equal(0, Steps(most: 0, tolerance: 1e-15));
    }

    [Theory]
    [InlineData(-1e-3)]
    [InlineData(1)]
    [InlineData(double.NaN)]
    public void One_that_makes_no_sense_is_refused(double tolerance)
    {
        var map = Problems.Real(2, 5, 1).AsLinearMap();

        var refusal = Assert.Throws<InvalidInputException>(() => map.Factor(new() { Tolerance = tolerance }));

        Assert.Equal("the tolerance must be at least 0 and below 1", refusal.Message);
    }
}
