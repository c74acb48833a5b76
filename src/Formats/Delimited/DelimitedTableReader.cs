using System.Numerics;
using System.Runtime.InteropServices;

namespace Plumb.Formats;

/// <summary>Reads CSV, TSV or space-separated text into a table. A column whose first rows hold numbers and no words is numeric; any other is read as text, and reviewed at the end.</summary>
internal sealed class DelimitedTableReader(TextInput text, Layout layout, ColumnBuilder?[] builders, RowPlaces places) : IChunkParser
{
    private const int SampleRows = 200;

    private readonly List<long> _lines = [];
    private readonly List<double>?[] _numbers = Array.ConvertAll(builders, builder => builder is { HoldsText: false } ? new List<double>() : null);
    private readonly TextCoder?[] _coders = Array.ConvertAll(builders, builder => builder is { HoldsText: true } ? new TextCoder(builder, text) : null);

    public static void Read(TextInput text, TableBuilder table)
    {
        ReadContext context = text.Context;
        Layout layout = new(text, forTable: true);
        ColumnNames names = layout.Names is { } header
            ? new(ColumnNames.Distinct(header, context), context.Name)
            : new(ColumnNames.Numbered(layout.Columns, context), context.Name, "; the first row was not taken for a header, and --header yes makes it one");
        (bool[] numeric, int bytesPerRow) = Survey(text, layout);
        long expectedRows = 2 * (text.Length ?? (text.IsAllHeld ? text.Peek().Length : StoreFactory.SegmentBytes)) / bytesPerRow;
        ColumnBuilder?[] builders = table.Match(
            names,
            (index, forced) => new ColumnBuilder(names.Names[index], forced || !numeric[index], forced, expectedRows) { Source = (layout.First + index + 1, layout.Style) },
            context);
        layout.ParseRows(() => new DelimitedTableReader(text, layout, builders, table.Places));
    }

    public void Parse(ReadOnlySpan<byte> lines, long firstLine)
    {
        for (CellCursor cursor = layout.Cursor(lines, firstLine); cursor.NextRow();)
            ParseRow(ref cursor);
    }

    public void Deliver()
    {
        for (int column = 0; column < builders.Length; column++)
        {
            _coders[column]?.Deliver();
            if (_numbers[column] is not { } numbers)
                continue;
            builders[column]!.Append<double>(CollectionsMarshal.AsSpan(numbers));
            numbers.Clear();
        }

        places.AddLines(text.Context.Name, _lines);
        _lines.Clear();
    }

    private static (bool[] Numeric, int BytesPerRow) Survey(TextInput text, Layout layout)
    {
        bool[] numbers = new bool[layout.Columns], words = new bool[layout.Columns];
        CellCursor cursor = layout.Cursor(text.Peek(), text.Line);
        int rows = 0;
        for (; rows < SampleRows && cursor.NextRow(); rows++)
        {
            for (int column = -layout.First; !cursor.RowEnded; column++)
            {
                CellKind kind = cursor.TryNumber(out _) ? CellKind.Real : CellText.Read(TextInput.Decode(cursor.NextCell()), layout.Style, out _);
                if (column >= 0 && column < numbers.Length && kind is not (CellKind.Empty or CellKind.Missing))
                    (kind == CellKind.Real ? numbers : words)[column] = true;
            }
        }

        for (int column = 0; column < numbers.Length; column++)
            numbers[column] &= !words[column];
        return (numbers, Math.Max(1, cursor.Position / Math.Max(1, rows)));
    }

    private void ParseRow(ref CellCursor cursor)
    {
        layout.BeginRow(ref cursor);
        for (int column = 0; column < _numbers.Length; column++)
        {
            if (cursor.RowEnded)
                throw layout.Uneven(cursor, layout.First + column);
            if (_numbers[column] is { } numbers)
            {
                numbers.Add(cursor.TryNumber(out double value) ? value : Spelled(ref cursor, column));
                continue;
            }

            ReadOnlySpan<byte> cell = cursor.NextCell();
            _coders[column]?.Add(cell, cursor.WasQuoted);
        }

        layout.EndRow(ref cursor);
        _lines.Add(cursor.Line);
    }

    private double Spelled(ref CellCursor cursor, int column)
    {
        string cell = TextInput.Decode(cursor.NextCell()), name = builders[column]!.Name;
        return CellText.Read(cell, layout.Style, out Complex value) switch
        {
            _ when cursor.HasBrokenQuote => throw layout.Uneven(cursor, column),
            CellKind.Real => value.Real,
            CellKind.Empty or CellKind.Missing => double.NaN,
            _ => throw text.Context.Fault(
                cursor.Line,
                layout.First + column + 1,
                LevelReview.StrayCause(cell, name) + (layout.Advice(cell, cursor.Line) is [_, ..] advice ? advice : LevelReview.StrayAdvice(name))),
        };
    }
}
