using System.Numerics;
using System.Runtime.InteropServices;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>Reads CSV, TSV or space-separated text as a dense matrix. It is real until a complex cell turns up.</summary>
internal sealed class DelimitedMatrixReader : IDisposable
{
    private readonly TextInput _text;
    private readonly Layout _layout;
    private ByteStore _store;
    private Field _field = Field.Real;
    private long _rows;

    private DelimitedMatrixReader(TextInput text)
    {
        (_text, _layout) = (text, new Layout(text, forTable: false));
        _store = CreateStore();
    }

    public static IMatrixSource Read(TextInput text) => new DelimitedMatrixReader(text).Fill(reader => reader.Read());

    public void Dispose() => _store.Dispose();

    private static void AppendAsComplex(ByteStore store, ReadOnlySpan<double> reals)
    {
        double[] pairs = new double[2 * reals.Length];
        for (int i = 0; i < reals.Length; i++)
            pairs[2 * i] = reals[i];
        store.Append<double>(pairs);
    }

    /// <summary>No number takes less than two bytes of text.</summary>
    private ByteStore CreateStore() => _text.Context.Stores.Create(((_text.Length / 2) + 1) * (int)_field * sizeof(double));

    private IMatrixSource Read()
    {
        _layout.ParseRows(() => new Parser(this, _layout));
        return StoredDense.From(_store, StoredDense.ShapeOf(_rows, _layout.Columns, _field, flat: _layout.Columns == 1), Axis.Rows, _text.Context);
    }

    private void Append(ReadOnlySpan<double> values, Field field)
    {
        if (field > _field)
            BecomeComplex();
        if (field == _field)
            _store.Append(values);
        else
            AppendAsComplex(_store, values);
        _rows += values.Length / (int)field / _layout.Columns;
    }

    private void BecomeComplex()
    {
        using ByteStore reals = _store;
        _field = Field.Complex;
        _store = CreateStore();
        byte[] buffer = new byte[1 << 15];
        for (long offset = 0; offset < reals.Length; offset += buffer.Length)
        {
            Span<byte> run = buffer.AsSpan(0, (int)Math.Min(buffer.Length, reals.Length - offset));
            reals.Read(offset, run);
            AppendAsComplex(_store, MemoryMarshal.Cast<byte, double>(run));
        }
    }

    private sealed class Parser(DelimitedMatrixReader reader, Layout layout) : IChunkParser
    {
        private double[] _values = [];
        private int _length;
        private int _parts = 1;

        /// <summary>A fault's row is known only once the chunks before it are counted.</summary>
        private (long Line, int Column, string Cell)? _bad;

        public void Parse(ReadOnlySpan<byte> lines, long firstLine)
        {
            int parts = _parts;
            _length = 0;
            for (CellCursor cursor = layout.Cursor(lines, firstLine); cursor.NextRow();)
            {
                if (!TryRow(ref cursor))
                    break;
            }

            if (_parts != parts)
                Parse(lines, firstLine);
        }

        public void Deliver()
        {
            reader.Append(_values.AsSpan(0, _length), (Field)_parts);
            if (_bad is var (line, column, cell))
                throw reader._text.Context.Fault(line, layout.First + column, CellText.Explain(cell, $" at row {reader._rows + 1}, column {column}") + layout.Advice(cell, line));
        }

        private bool TryRow(ref CellCursor cursor)
        {
            int parts = _parts, columns = layout.Columns;
            if (_length + (columns * parts) > _values.Length)
                Array.Resize(ref _values, Math.Max(2 * _length, _length + (columns * parts)));
            Span<double> row = _values.AsSpan(_length, columns * parts);
            if (parts > 1)
                row.Clear();
            layout.BeginRow(ref cursor);
            for (int column = 0; column < columns; column++)
            {
                if (cursor.RowEnded)
                    throw layout.Uneven(cursor, layout.First + column);
                if (!cursor.TryNumber(out row[column * parts]) && !TrySpelled(ref cursor, column, row.Slice(column * parts, parts)))
                    return false;
            }

            layout.EndRow(ref cursor);
            _length += row.Length;
            return true;
        }

        private bool TrySpelled(ref CellCursor cursor, int column, Span<double> entry)
        {
            string cell = TextInput.Decode(cursor.NextCell());
            if (cursor.HasBrokenQuote)
                throw layout.Uneven(cursor, column);
            CellKind kind = CellText.Read(cell, layout.Style, out Complex value);
            if (kind == CellKind.Text && bool.TryParse(cell, out bool truth))
                (kind, value) = (CellKind.Real, truth ? 1 : 0);
            (entry[^1], entry[0]) = (value.Imaginary, value.Real);
            if (kind == CellKind.Real || (kind == CellKind.Complex && _parts == 2))
                return true;
            if (kind == CellKind.Complex)
                _parts = 2;
            else
                _bad = (cursor.Line, column + 1, cell);
            return false;
        }
    }
}
