using System.Numerics;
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
    private ByteStore _store;
    private Field _field = Field.Real;
    private long _rows;

    private DelimitedMatrixReader(TextInput text)
    {
        _text = text;
        _layout = LayoutSearch.Run(text, forTable: false);
        _store = CreateStore();
    }

    private Lazy<string[]>? Names => _layout.HasHeader ? new(() => _layout.Names.Value![_layout.First..]) : null;

    public static IMatrixSource Read(TextInput text) =>
        new DelimitedMatrixReader(text).DisposeOnFailure(reader => reader.Read());

    public static HeadedMatrix ReadHeaded(TextInput text) =>
        new DelimitedMatrixReader(text).DisposeOnFailure(reader => new HeadedMatrix(reader.Read(), reader.Names));

    public void Dispose() => _store.Dispose();

    private ByteStore CreateStore()
    {
        // No number takes less than two bytes of text.
        long? mostEntries = (_text.Length / 2) + 1;
        return _text.Context.Stores.Create(mostEntries * (int)_field * sizeof(double));
    }

    private IMatrixSource Read()
    {
        _layout.ParseRows(() => new Parser(this, _layout));
        var shape = MatrixShape.Dense(_rows, _layout.Columns, _field, flat: _layout.Columns == 1);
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
        _rows += values.Length / (int)field / _layout.Columns;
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
        string cause = CellText.Explain(cell, $" at row {_rows + 1}, column {column}");
        return _text.Context.Fault(line, _layout.First + column, cause + _layout.Advice(cell, line));
    }

    private sealed class Parser(DelimitedMatrixReader reader, Layout layout) : IChunkParser
    {
        private double[] _values = [];
        private int _length;
        private Field _field = Field.Real;

        /// <summary>A fault's row is known only once the chunks before it are counted.</summary>
        private (long Line, int Column, string Cell)? _bad;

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
        }

        private void ParseRows(ReadOnlySpan<byte> lines, long firstLine)
        {
            _length = 0;
            CellCursor cursor = layout.Cursor(lines, firstLine);
            while (cursor.NextRow())
            {
                if (!TryRow(ref cursor))
                    return;
            }
        }

        private bool TryRow(ref CellCursor cursor)
        {
            int components = (int)_field;
            int columns = layout.Columns;
            int end = _length + (columns * components);
            if (end > _values.Length)
                Array.Resize(ref _values, Math.Max(2 * _length, end));
            Span<double> row = _values.AsSpan(_length, columns * components);

            // A plain number sets only its real part.
            if (components > 1)
                row.Clear();
            layout.BeginRow(ref cursor);
            for (int column = 0; column < columns; column++)
            {
                if (cursor.RowEnded)
                    throw layout.Uneven(cursor, layout.First + column);
                if (cursor.TryNumber(out row[column * components]))
                    continue;
                if (!TrySpelled(ref cursor, column, row.Slice(column * components, components)))
                    return false;
            }

            layout.EndRow(ref cursor);
            _length = end;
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

            entry[0] = value.Real;
            if (_field == Field.Complex)
                entry[1] = value.Imaginary;
            return true;
        }
    }
}
