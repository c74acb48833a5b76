using System.Numerics;

namespace Plumb.Formats;

/// <summary>What a table's first rows show of its columns, which decides how each is read.</summary>
internal sealed class ColumnSurvey
{
    private const int SurveyedRows = 200;

    private readonly Layout _layout;
    private readonly bool[] _hasNumber;
    private readonly bool[] _hasWord;

    public ColumnSurvey(TextInput text, Layout layout)
    {
        _layout = layout;
        _hasNumber = new bool[layout.Columns];
        _hasWord = new bool[layout.Columns];
        CellCursor cursor = layout.Cursor(text.Peek(), text.Line);
        int rows = 0;
        for (; rows < SurveyedRows && cursor.NextRow(); rows++)
        {
            for (int column = -layout.First; !cursor.RowEnded; column++)
                AddCell(column, cursor.NextCell());
        }

        BytesPerRow = Math.Max(1, cursor.Position / Math.Max(1, rows));
        if (layout.Style.Mark == ',' && text.Context.Options.DecimalMark is null)
        {
            foreach ((int column, string cell) in CommaPairs.Find(layout.Cursor(text.Peek(), 0), layout.Delimiter))
                AddCode(column - layout.First, cell);
        }
    }

    public int BytesPerRow { get; }

    /// <summary>For some columns, a cell that the quick path will read as a number, though it may be a code.</summary>
    public Dictionary<int, Example> Codes { get; } = [];

    public bool IsNumeric(int column) => _hasNumber[column] && !_hasWord[column];

    private bool IsData(int column) => column >= 0 && column < _layout.Columns;

    private void AddCell(int column, ReadOnlySpan<byte> bytes)
    {
        if (!IsData(column))
            return;
        byte mark = (byte)_layout.Style.Mark;
        int end = DecimalParser.Parse(bytes, 0, mark, out double value);
        if (end == bytes.Length && double.IsFinite(value) && bytes is not [(byte)'0', >= (byte)'0', ..])
        {
            _hasNumber[column] = true;
            return;
        }

        string cell = TextEncodings.Decode(bytes);
        CellKind kind = CellText.KindOf(cell, _layout.Style);
        _hasNumber[column] |= kind == CellKind.Real;
        _hasWord[column] |= kind is not (CellKind.Real or CellKind.Empty or CellKind.Missing);

        // Only the whole column shows whether 1D2 is a word.
        _hasWord[column] |= CodeLikeNumbers.HasBareD(cell);
        if (CodeLikeNumbers.IsZeroPadded(cell))
            AddCode(column, cell);
    }

    private void AddCode(int column, string cell)
    {
        if (IsData(column) && CellText.Read(cell, _layout.Style, out Complex value) == CellKind.Real)
            Codes.TryAdd(column, new Example(cell, value.Real));
    }
}
