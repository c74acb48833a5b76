using System.Numerics;
using System.Runtime.CompilerServices;
using Plumb.Kernels;

namespace Plumb.Formats;

internal sealed partial class DelimitedMatrixReader
{
    private sealed class Parser(DelimitedMatrixReader reader, Layout layout) : IChunkParser
    {
        private readonly bool[]? _dropped = reader._dropped;
        private readonly int _columns = reader._columns;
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
            int end = _length + (_columns * components);
            if (end > _values.Length)
                Array.Resize(ref _values, Math.Max(2 * _length, end));
            Span<double> row = _values.AsSpan(_length..end);

            // A plain number sets only its real part.
            if (components > 1)
                row.Clear();
            layout.BeginRow(ref cursor);
            bool isRead = _dropped is null ? TryAllCells(ref cursor, row) : TrySomeCells(ref cursor, row, _dropped);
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
            for (int column = 0; column < _columns; column++)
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
