using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>
/// Reads CSV, TSV or space-separated text as a dense matrix. It is real until a complex cell turns up.
/// </summary>
internal sealed class DelimitedMatrixReader : IDisposable
{
    /// <summary>Twice this is made at once when reals are widened, which stays off the large object heap.</summary>
    private const int WidenedBytes = 1 << 15;

    private readonly TextInput _text;
    private readonly Layout _layout;

    /// <summary>For each of the layout's columns, whether it is left out; null if none is.</summary>
    private readonly bool[]? _dropped;

    private readonly int _columns;
    private ByteStore _store;
    private Field _field = Field.Real;
    private long _rows;
    private bool _notedDoubt;

    private DelimitedMatrixReader(TextInput text)
    {
        _text = text;
        _layout = LayoutSearch.Run(text, forTable: false);
        _dropped = text.Context.Options.DropColumns is [_, ..] ? FindDropped() : null;
        _columns = _layout.Columns - _dropped.AsSpan().Count(true);
        DroppedColumns.CheckSomeAreLeft(_columns, text.Context);
        _store = CreateStore();
    }

    private Lazy<string[]>? Names => _layout.HasHeader ? new(KeptNames) : null;

    public static HeadedMatrix Read(TextInput text) =>
        new DelimitedMatrixReader(text).DisposeOnFailure(reader => new HeadedMatrix(reader.Read(), reader.Names));

    public void Dispose() => _store.Dispose();

    /// <summary>Names and numbers are those of the file, in which an index is a column too.</summary>
    private bool[] FindDropped()
    {
        IEnumerable<long> places = _layout.Names.Value is { } names
            ? DroppedColumns.Among(names, _text.Context).Select(place => (long)place)
            : DroppedColumns.Among(_layout.End, _text.Context);
        bool[] dropped = new bool[_layout.End];
        foreach (long place in places)
            dropped[place] = true;
        return dropped[_layout.First..];
    }

    private string[] KeptNames() =>
        [.. _layout.Names.Value![_layout.First..].Where((_, column) => _dropped?[column] != true)];

    private ByteStore CreateStore()
    {
        // No number takes less than two bytes of text.
        long? mostEntries = (_text.Length / 2) + 1;
        return _text.Context.Stores.Create(mostEntries * (int)_field * sizeof(double));
    }

    private IMatrixSource Read()
    {
        _layout.ParseRows(() => new Parser(this, _layout));
        var shape = MatrixShape.Dense(_rows, _columns, _field, flat: _columns == 1);
        return StoredDense.From(_store, shape, Axis.Rows, _text.Context);
    }

    private void Append(ReadOnlySpan<double> values, Field field)
    {
        if (field == Field.Complex && _field == Field.Real)
            BecomeComplex();
        if (field == _field)
            _store.Append(values);
        else
            AppendAsComplex(values);
        _rows += values.Length / (int)field / _columns;
    }

    private void AppendAsComplex(ReadOnlySpan<double> reals)
    {
        double[] pairs = new double[2 * reals.Length];
        for (int i = 0; i < reals.Length; i++)
            pairs[2 * i] = reals[i];
        _store.Append<double>(pairs);
    }

    private void BecomeComplex()
    {
        using ByteStore reals = _store;
        _field = Field.Complex;
        _store = CreateStore();
        byte[] buffer = new byte[WidenedBytes];
        for (long offset = 0; offset < reals.Length; offset += buffer.Length)
        {
            Span<byte> run = buffer.AsSpan(0, (int)Math.Min(buffer.Length, reals.Length - offset));
            reals.Read(offset, run);
            AppendAsComplex(MemoryMarshal.Cast<byte, double>(run));
        }
    }

    /// <summary>
    /// A cell, in the next row to be appended, that is not a number. Its column counts the data's from 1.
    /// </summary>
    private InvalidInputException NotANumber(long line, int column, string cell)
    {
        string cause = CellText.Explain(cell, $" at row {_rows + 1}, column {column}", _layout.Style.Markers);
        string advice = _layout.Advice(cell, line) + _layout.AdviceOnLastRows(line, column - 1);
        return _text.Context.Fault(line, _layout.First + column, cause + advice);
    }

    private void NoteDoubt(long line, int column, Example example)
    {
        if (_notedDoubt)
            return;
        _notedDoubt = true;
        _text.Context.Note(
            $"line {line}, column {_layout.First + column}: read {example.Cell.Quoted()} as {example.Number}; "
            + "if the column holds codes, leave it out with --drop-columns");
    }

    private sealed class Parser(DelimitedMatrixReader reader, Layout layout) : IChunkParser
    {
        private double[] _values = [];
        private int _length;
        private Field _field = Field.Real;

        /// <summary>A fault's row is known only once the chunks before it are counted.</summary>
        private (long Line, int Column, string Cell)? _bad;

        /// <summary>The first number that may be a code.</summary>
        private (long Line, int Column, Example Example)? _doubt;

        private LineTally _tally = new();

        public void Parse(ReadOnlySpan<byte> lines, long firstLine)
        {
            Field before = _field;
            ParseRows(lines, firstLine);

            // The first complex cell stops the parser, which starts the chunk again with room for imaginary parts.
            if (_field != before)
                ParseRows(lines, firstLine);
        }

        public void Deliver()
        {
            reader.Append(_values.AsSpan(0, _length), _field);
            if (_bad is var (line, column, cell))
                throw reader.NotANumber(line, column, cell);
            if (_doubt is { } doubt)
                reader.NoteDoubt(doubt.Line, doubt.Column, doubt.Example);
            layout.Deliver(_tally);
        }

        private void ParseRows(ReadOnlySpan<byte> lines, long firstLine)
        {
            _length = 0;
            _tally = new();
            CellCursor cursor = layout.Cursor(lines, firstLine, _tally);
            while (cursor.NextRow())
            {
                if (!TryRow(ref cursor))
                    return;
            }
        }

        private bool TryRow(ref CellCursor cursor)
        {
            int components = (int)_field;
            int end = _length + (reader._columns * components);
            if (end > _values.Length)
                Array.Resize(ref _values, Math.Max(2 * _length, end));
            Span<double> row = _values.AsSpan(_length..end);

            // A plain number sets only its real part.
            if (components > 1)
                row.Clear();
            layout.BeginRow(ref cursor);
            bool isRead = reader._dropped is { } dropped
                ? TrySomeCells(ref cursor, row, dropped)
                : TryAllCells(ref cursor, row);
            if (!isRead)
                return false;
            layout.EndRow(ref cursor);
            _length = end;
            return true;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private bool TryAllCells(ref CellCursor cursor, Span<double> row)
        {
            int components = (int)_field;
            int columns = layout.Columns;
            for (int column = 0; column < columns; column++)
            {
                if (cursor.RowEnded)
                    throw layout.Uneven(cursor, layout.First + column);
                if (cursor.TryNumber(out row[column * components]))
                    continue;
                if (!TrySpelled(ref cursor, column, row.Slice(column * components, components)))
                    return false;
            }

            return true;
        }

        /// <summary>A dropped column may hold anything.</summary>
        private bool TrySomeCells(ref CellCursor cursor, Span<double> row, bool[] dropped)
        {
            int components = (int)_field;
            for (int column = 0; column < dropped.Length; column++)
            {
                if (cursor.RowEnded)
                    throw layout.Uneven(cursor, layout.First + column);
                if (dropped[column])
                {
                    cursor.NextCell();
                    continue;
                }

                if (!cursor.TryNumber(out row[0]) && !TrySpelled(ref cursor, column, row[..components]))
                    return false;
                row = row[components..];
            }

            return true;
        }

        /// <summary>The slow path. It is false for a cell that is no number, and for the first complex one.</summary>
        private bool TrySpelled(ref CellCursor cursor, int column, Span<double> entry)
        {
            string cell = TextEncodings.Decode(cursor.NextCell());
            if (cursor.HasBrokenQuote)
                throw layout.BrokenQuote(cursor);
            CellKind kind = CellText.Read(cell, layout.Style, out Complex value);
            if (kind == CellKind.Text && bool.TryParse(cell, out bool truth))
            {
                kind = CellKind.Real;
                value = truth ? 1 : 0;
            }

            if (kind is not (CellKind.Real or CellKind.Complex))
            {
                _bad = (cursor.Line, column + 1, cell);
                return false;
            }

            if (kind == CellKind.Complex && _field == Field.Real)
            {
                _field = Field.Complex;
                return false;
            }

            if (_doubt is null && kind == CellKind.Real && CodeLikeNumbers.IsDoubtful(cell))
                _doubt = (cursor.Line, column + 1, new Example(cell, value.Real));
            entry[0] = value.Real;
            if (_field == Field.Complex)
                entry[1] = value.Imaginary;
            return true;
        }
    }
}
