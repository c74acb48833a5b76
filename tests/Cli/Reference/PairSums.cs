using System.Globalization;

namespace Plumb.Cli.Tests;

/// <summary>operator:pairs?columns=N has two rows: the sums of the even entries and of the odd ones.</summary>
public sealed class PairSums : IOperatorProvider<double>
{
    public string Name => "pairs";

    public (int Rows, long Columns) GetSize(IReadOnlyDictionary<string, string> parameters) =>
        (2, long.Parse(parameters["columns"], CultureInfo.InvariantCulture));

    public ILinearOperator<double> CreateBlock(
        IReadOnlyDictionary<string, string> parameters, long firstColumn, int columns) =>
        new Block(firstColumn, columns);

    private sealed record Block(long First, int Columns) : ILinearOperator<double>
    {
        public int Rows => 2;

        public void Apply(ReadOnlySpan<double> x, Span<double> result)
        {
            result.Clear();
            for (var j = 0; j < Columns; j++)
                result[(int)((First + j) % 2)] += x[j];
        }

        public void ApplyAdjoint(ReadOnlySpan<double> y, Span<double> result)
        {
            for (var j = 0; j < Columns; j++)
                result[j] = y[(int)((First + j) % 2)];
        }
    }
}
