using MathNet.Numerics.LinearAlgebra;

namespace Plumb.Cli.Tests.Regress;

public sealed class RandomTableTests
{
    /// <summary>The sizes cross those at which the design is built in chunks, on several threads, and sparse.</summary>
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
        var rows = Enumerable.Range(0, count).Select(i => Row.Draw(random, level: i % levels)).ToList();
        var table = folder.Write("t.csv", $"x,g,y,w\n{string.Join('\n', rows.Select(row => row.ToCsv()))}");

        var fit = PrintedFit.Of(table, "--target", "y", "--weights", "w", "--threads", "3");

        var kept = rows.FindAll(row => row.IsComplete);
        var x = Matrix<double>.Build.Dense(kept.Count, levels + 1, (i, j) => Math.Sqrt(kept[i].W) * kept[i].Term(j));
        var y = Vector<double>.Build.Dense(kept.Count, i => Math.Sqrt(kept[i].W) * kept[i].Y);
        var qr = x.QR();
        var estimates = qr.Solve(y);
        var sigma = (y - (x * estimates)).L2Norm() / Math.Sqrt(kept.Count - x.ColumnCount);
        var errors = qr.R.Inverse().RowNorms(2) * sigma;
        var tolerance = 10 * Math.Sqrt(count) * SmallProblem.Epsilon * qr.R.ConditionNumber();
        Assert.Equal(count - kept.Count, fit.Report.Number("dropped"));
        Assert.InRange(SmallProblem.RelativeError([.. estimates], fit.Estimates), 0, tolerance);
        PrintedFit.AssertRelative([.. errors], fit.Errors, tolerance);
    }

    /// <param name="Gap">The cell that is missing, if the row has so many.</param>
    private sealed record Row(double X, int Level, double Y, int W, int Gap)
    {
        private const int Cells = 4;

        public bool IsComplete => Gap >= Cells;

        public static Row Draw(Random random, int level) => new(
            X: random.Next(4) == 0 ? 0 : random.NextDouble(),
            Level: level,
            Y: random.NextDouble(),
            W: 1 + random.Next(3),
            Gap: random.Next(10 * Cells));

        /// <summary>The intercept, x, and then an indicator for each level but the first.</summary>
        public double Term(int j) => j switch
        {
            0 => 1,
            1 => X,
            _ => Level == j - 1 ? 1 : 0,
        };

        public string ToCsv()
        {
            string[] cells = [$"{X:r}", $"g{Level:00}", $"{Y:r}", $"{W}"];
            if (!IsComplete)
                cells[Gap] = "NA";
            return string.Join(',', cells);
        }
    }
}
