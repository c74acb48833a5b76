using System.Numerics;
using System.Runtime.InteropServices;

namespace Plumb.Formats;

/// <summary>
/// Reads CSV, TSV or space-separated text into a table. A column whose first rows hold numbers and no words is numeric;
/// any other is read as text, and reviewed at the end.
/// </summary>
internal static class DelimitedTableReader
{
    /// <summary>The first rows, which decide how a column is read.</summary>
    private const int SurveyedRows = 200;

    public static void Read(TextInput text, TableBuilder table)
    {
        Layout layout = LayoutSearch.Run(text, forTable: true);
        ColumnNames names = NamesOf(layout, text.Context);
        (bool[] numeric, int bytesPerRow) = Survey(text, layout);

        // Room that is not used costs nothing, while outgrowing it costs a copy.
        long expectedRows = 2 * ExpectedBytes(text) / bytesPerRow;
        ColumnBuilder?[] builders = table.Match(names, CreateBuilder, text.Context);
        layout.ParseRows(() => new Parser(text, layout, builders, table.Places));

        ColumnBuilder CreateBuilder(WantedColumn column)
        {
            bool holdsText = column.Categorical || !numeric[column.Index];
            return new ColumnBuilder(names.Names[column.Index], holdsText, column.Categorical, expectedRows)
            {
                Origin = new TextOrigin(layout.First + column.Index + 1, layout.Style),
            };
        }
    }

    private static ColumnNames NamesOf(Layout layout, ReadContext context)
    {
        const string Advice = "; the first row was not taken for a header, and --header yes makes it one";
        string[]? header = layout.Names.Value?[layout.First..];
        string[] names = header is null
            ? ColumnNames.Numbered(layout.Columns, context)
            : ColumnNames.Distinct(header, context);
        return new ColumnNames(names, context.Name, header is null ? Advice : "") { ColumnsBefore = layout.First };
    }

    private static long ExpectedBytes(TextInput text) =>
        text.Length ?? (text.IsAllHeld ? text.Peek().Length : MemoryStore.SegmentBytes);

    private static (bool[] Numeric, int BytesPerRow) Survey(TextInput text, Layout layout)
    {
        bool[] hasNumber = new bool[layout.Columns];
        bool[] hasWord = new bool[layout.Columns];
        CellCursor cursor = layout.Cursor(text.Peek(), text.Line);
        int rows = 0;
        for (; rows < SurveyedRows && cursor.NextRow(); rows++)
        {
            for (int column = -layout.First; !cursor.RowEnded; column++)
            {
                CellKind kind = NextKind(ref cursor, layout.Style);
                if (column < 0 || column >= layout.Columns)
                    continue;
                hasNumber[column] |= kind == CellKind.Real;
                hasWord[column] |= kind is not (CellKind.Real or CellKind.Empty or CellKind.Missing);
            }
        }

        bool[] numeric = [.. hasNumber.Zip(hasWord, (number, word) => number && !word)];
        return (numeric, Math.Max(1, cursor.Position / Math.Max(1, rows)));
    }

    private static CellKind NextKind(ref CellCursor cursor, NumberStyle style) =>
        cursor.TryNumber(out _) ? CellKind.Real : CellText.KindOf(TextEncodings.Decode(cursor.NextCell()), style);

    /// <summary>
    /// Has a list for each column of numbers and a coder for each of text. An unwanted one has neither.
    /// </summary>
    private sealed class Parser(TextInput text, Layout layout, ColumnBuilder?[] builders, RowPlaces places)
        : IChunkParser
    {
        private readonly List<long> _lines = [];

        private readonly List<double>?[] _numbers =
            Array.ConvertAll(builders, builder => builder is { HoldsText: false } ? new List<double>() : null);

        private readonly TextCoder?[] _coders =
            Array.ConvertAll(builders, builder => builder is { HoldsText: true } ? new TextCoder(builder, text) : null);

        public void Parse(ReadOnlySpan<byte> lines, long firstLine)
        {
            CellCursor cursor = layout.Cursor(lines, firstLine);
            while (cursor.NextRow())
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

        private void ParseRow(ref CellCursor cursor)
        {
            layout.BeginRow(ref cursor);
            for (int column = 0; column < _numbers.Length; column++)
            {
                if (cursor.RowEnded)
                    throw layout.Uneven(cursor, layout.First + column);
                if (_numbers[column] is { } numbers)
                {
                    numbers.Add(cursor.TryNumber(out double value) ? value : ReadSpelled(ref cursor, column));
                    continue;
                }

                ReadOnlySpan<byte> cell = cursor.NextCell();
                _coders[column]?.Add(cell, cursor.WasQuoted);
            }

            layout.EndRow(ref cursor);
            _lines.Add(cursor.Line);
        }

        /// <summary>The slow path of a numeric column. A missing value is NaN.</summary>
        private double ReadSpelled(ref CellCursor cursor, int column)
        {
            string cell = TextEncodings.Decode(cursor.NextCell());
            if (cursor.HasBrokenQuote)
                throw layout.BrokenQuote(cursor);
            return CellText.Read(cell, layout.Style, out Complex value) switch
            {
                CellKind.Real => value.Real,
                CellKind.Empty or CellKind.Missing => double.NaN,
                _ => throw Stray(cell, cursor.Line, column),
            };
        }

        private InvalidInputException Stray(string cell, long line, int column)
        {
            string name = builders[column]!.Name;
            string advice = layout.Advice(cell, line);
            if (advice.Length == 0)
                advice = LevelReview.StrayAdvice(name);
            return text.Context.Fault(line, layout.First + column + 1, LevelReview.StrayCause(cell, name) + advice);
        }
    }
}
