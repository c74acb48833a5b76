using System.Numerics;
using System.Runtime.InteropServices;

namespace Plumb.Formats;

/// <summary>
/// Reads CSV, TSV or space-separated text into a table. A column whose first rows hold numbers and no words is numeric;
/// any other is read as text, and reviewed at the end.
/// </summary>
internal static class DelimitedTableReader
{
    public static void Read(TextInput text, TableBuilder table)
    {
        Layout layout = LayoutSearch.Run(text, forTable: true);
        ColumnNames names = NamesOf(layout, text.Context);
        ColumnSurvey survey = new(text, layout);

        // Room that is not used costs nothing, while outgrowing it costs a copy.
        long expectedRows = 2 * ExpectedBytes(text) / survey.BytesPerRow;
        ColumnBuilder?[] builders = table.Match(names, CreateBuilder, text.Context);
        foreach ((int column, Example example) in survey.Codes)
            builders[column]?.FirstCode ??= example;
        layout.ParseRows(() => new Parser(text, layout, builders, table.Places));

        ColumnBuilder CreateBuilder(WantedColumn column)
        {
            bool holdsText = column.Categorical || !survey.IsNumeric(column.Index);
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

        // For each column of numbers, the first cell of either kind that the user should hear of.
        private readonly Example?[] _markers = new Example?[builders.Length];
        private readonly Example?[] _codes = new Example?[builders.Length];

        private LineTally _tally = new();

        public void Parse(ReadOnlySpan<byte> lines, long firstLine)
        {
            _tally = new();
            CellCursor cursor = layout.Cursor(lines, firstLine, _tally);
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
                ColumnBuilder builder = builders[column]!;
                builder.Append<double>(CollectionsMarshal.AsSpan(numbers));
                builder.FirstMarker ??= _markers[column];
                builder.FirstCode ??= _codes[column];
                numbers.Clear();
            }

            places.AddLines(text.Context.Name, _lines);
            _lines.Clear();
            layout.Deliver(_tally);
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
            switch (CellText.Read(cell, layout.Style, out Complex value))
            {
                case CellKind.Real:
                    if (_codes[column] is null && CodeLikeNumbers.IsDoubtful(cell))
                        _codes[column] = new(cell, value.Real);
                    return value.Real;
                case CellKind.Missing:
                    if (_markers[column] is null && !MissingMarkers.IsPlain(cell))
                        _markers[column] = new(cell);
                    return double.NaN;
                case CellKind.Empty:
                    return double.NaN;
                default:
                    throw Stray(cell, cursor.Line, column);
            }
        }

        private InvalidInputException Stray(string cell, long line, int column)
        {
            string name = builders[column]!.Name;
            string advice = layout.Advice(cell, line);
            if (advice.Length == 0)
                advice = LevelReview.StrayAdvice(cell, name) + layout.AdviceOnLastRows(line, column);
            string cause = LevelReview.StrayCause(cell, name, layout.Style);
            return text.Context.Fault(line, layout.First + column + 1, cause + advice);
        }
    }
}
