using System.Globalization;

namespace Plumb.Formats;

/// <summary>Ways in which a column may have been read otherwise than it was meant.</summary>
internal enum Remark
{
    /// <summary>A cell that might have been a value was read as a missing one.</summary>
    Marker,

    /// <summary>A level looks like a missing value.</summary>
    MarkerAsLevel,

    /// <summary>A cell that might have been a code was read as a number.</summary>
    CodeAsNumber,

    /// <summary>The column has numbers, but a word made categories of them.</summary>
    NumbersAsLevels,

    Times,
}

/// <summary>Gathers the remarks on a table's columns, so that each kind is told once, however wide the table.</summary>
internal sealed class ColumnRemarks
{
    private const int ShownColumns = 8;

    private readonly List<(Remark Kind, string Column, Example Example)> _remarks = [];

    public void Add(Remark kind, string column, Example example) => _remarks.Add((kind, column, example));

    public void Tell(ReadContext context)
    {
        if (_remarks.Count == 0)
            return;
        foreach (var remarks in _remarks.GroupBy(remark => remark.Kind))
        {
            (Remark kind, string column, Example example) = remarks.First();
            (string what, string advice) = Describe(kind, column.Quoted(), example);
            context.Note($"{what}{Others([.. remarks.Skip(1).Select(remark => remark.Column)])}; {advice}");
        }
    }

    private static string Others(string[] columns)
    {
        if (columns.Length == 0)
            return "";
        string shown = string.Join(", ", columns.Take(ShownColumns).Select(Quoting.Quoted));
        string rest = columns.Length > ShownColumns ? $" and {columns.Length - ShownColumns} more" : "";
        return $" (likewise {shown}{rest})";
    }

    private static (string What, string Advice) Describe(Remark kind, string column, Example example)
    {
        string cell = example.Cell.Quoted();
        return kind switch
        {
            Remark.Marker => (
                $"read {cell} in the column {column} as a missing value",
                "name the markers with --missing, or give --missing '' if there are none"),
            Remark.MarkerAsLevel => (
                $"read {cell} in the column {column} as a level",
                "if it marks a missing value, name it with --missing"),
            Remark.CodeAsNumber => (
                $"read {cell} in the column {column} as {example.Number}",
                $"if it is a code, give --categorical {column}"),
            Remark.NumbersAsLevels => (
                $"the column {column} has numbers, but counts as categories because of {cell}",
                $"give --categorical {column} if that is meant; if it marks a missing value, give --missing {cell}"),
            _ => (
                $"the column {column} holds dates or times such as {cell}, which count as categories, not as a trend",
                $"leave it out with --exclude, or give --categorical {column}"),
        };
    }
}

/// <summary>A cell that a remark quotes, and the number that was made of it, if any.</summary>
internal sealed record Example(string Cell, double Value = double.NaN)
{
    public string Number => Value.ToString(CultureInfo.InvariantCulture);
}
