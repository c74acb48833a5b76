namespace Plumb.Formats;

/// <summary>Where each row of a table stands in its file. Only the places where the count jumps are kept.</summary>
internal sealed class RowPlaces
{
    private readonly List<Run> _runs = [];

    public long Rows { get; private set; }

    public void AddLines(string file, List<long> lines)
    {
        foreach (long line in lines)
        {
            bool continuesRun = _runs is [.., { } last] && last.NumberOf(Rows) == line && last.File == file;
            if (!continuesRun)
                _runs.Add(new Run(Rows, file, "line", line));
            Rows++;
        }
    }

    /// <summary>All the rows of a file that has no lines.</summary>
    public void AddRows(string file, long count)
    {
        _runs.Add(new Run(Rows, file, "row", 1));
        Rows += count;
    }

    public string Locate(long row)
    {
        Run run = _runs.FindLast(run => run.FirstRow <= row) ?? throw new ArgumentOutOfRangeException(nameof(row));
        return $"{run.File}: {run.Unit} {run.NumberOf(row)}";
    }

    /// <summary>Rows that stand on consecutive lines or rows of one file.</summary>
    private sealed record Run(long FirstRow, string File, string Unit, long FirstNumber)
    {
        public long NumberOf(long row) => FirstNumber + row - FirstRow;
    }
}
