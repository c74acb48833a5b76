using MathNet.Numerics.LinearAlgebra;

namespace Plumb.Cli.Tests.Regress;

public sealed class RandomTableTests
{
    /// <summary>The sizes cross those at which the design matrix is built in chunks, on several threads, and as a sparse one.</summary>
    [Theory]
    [InlineData(511, 2)]
    [InlineData(512, 30)]
    [InlineData(513, 9)]
    [InlineData(33_000, 3)]
    [InlineData(33_000, 20)]
    public void A_table_with_categories_gaps_and_weights_agrees_with_a_QR_of_its_complete_rows(int count, int levels)
    {
        using ScratchFolder folder = new();
        Random random = new(count + levels);
        var rows = Enumerable.Range(0, count)
            .Select(i => (X: random.Next(4) == 0 ? 0 : random.NextDouble(), Level: i % levels, Y: random.NextDouble(), W: 1 + random.Next(3), Gap: random.Next(40)))
            .ToList();
        var lines = rows.Select(row => string.Join(',', new[] { $"{row.X:r}", $"g{row.Level:00}", $"{row.Y:r}", $"{row.W}" }.Select((cell, j) => j == row.Gap ? "NA" : cell)));

        var fit = Regression.Of(folder.Write("t.csv", $"x,g,y,w\n{string.Join('\n', lines)}"), "--target", "y", "--weights", "w", "--threads", "3");

        var kept = rows.FindAll(row => row.Gap > 3);
        var x = Matrix<double>.Build.Dense(kept.Count, levels + 1, (i, j) => Math.Sqrt(kept[i].W) * (j == 0 ? 1 : j == 1 ? kept[i].X : kept[i].Level == j - 1 ? 1 : 0));
        var y = Vector<double>.Build.Dense(kept.Count, i => Math.Sqrt(kept[i].W) * kept[i].Y);
        var qr = x.QR();
        var estimates = qr.Solve(y);
        var errors = qr.R.Inverse().RowNorms(2) * (y - (x * estimates)).L2Norm() / Math.Sqrt(kept.Count - x.ColumnCount);
        var tolerance = 10 * Math.Sqrt(count) * SmallProblem.Epsilon * qr.R.ConditionNumber();
        Assert.Equal(count - kept.Count, fit.Report.Number("dropped"));
        Assert.InRange(SmallProblem.RelativeError([.. estimates], fit.Estimates), 0, tolerance);
        Regression.AssertRelative([.. errors], fit.Errors, tolerance);
    }
}
