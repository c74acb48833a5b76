namespace Plumb.Cli.Tests;

/// <summary>
/// operator:gate?file=PATH is a dense 3×4000 matrix whose products wait while that file exists, so that a job can be
/// held in mid-run.
/// </summary>
public sealed class Gate : IOperatorProvider<double>
{
    public string Name => "gate";

    public (int Rows, long Columns) GetSize(IReadOnlyDictionary<string, string> parameters) => (3, 4000);

    public ILinearOperator<double> CreateBlock(
        IReadOnlyDictionary<string, string> parameters, long firstColumn, int columns) =>
        new Block(parameters["file"], firstColumn, columns);

    private sealed record Block(string Path, long First, int Columns) : ILinearOperator<double>
    {
        public int Rows => 3;

        public void Apply(ReadOnlySpan<double> x, Span<double> result)
        {
            while (File.Exists(Path))
                Thread.Sleep(20);
            result.Clear();
            for (var k = 0; k < Rows * Columns; k++)
                result[k % Rows] += Entry(k % Rows, k / Rows) * x[k / Rows];
        }

        public void ApplyAdjoint(ReadOnlySpan<double> y, Span<double> result)
        {
            result.Clear();
            for (var k = 0; k < Rows * Columns; k++)
                result[k / Rows] += Entry(k % Rows, k / Rows) * y[k % Rows];
        }

        private double Entry(int row, int column) => Math.Sin((row + 1) * (First + column + 1));
    }
}
