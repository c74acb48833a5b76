using System.Runtime.InteropServices;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>Reads the entries of a Matrix Market array: one a line, column after column, and with a symmetry only the lower triangle.</summary>
internal sealed class ArrayReader(MatrixMarketHeader header, TextInput text)
{
    private readonly ReadContext _context = text.Context;
    private readonly int _parts = (int)header.Field;
    private long _entries;

    /// <summary>The rows that the first column of a triangle leaves out.</summary>
    private int Skipped => header.Symmetry == Symmetry.Skew ? 1 : 0;

    public IMatrixSource Read() => _context.Stores.Create(text.Length is null ? null : header.Entries * _parts * sizeof(double)).Fill(store =>
    {
        text.ParseRest(() => new Parser(this, store));
        MatrixMarketReader.CheckCount(header, _entries, ended: true, _context);
        return header.Symmetry == Symmetry.General ? Finish(store) : Unfold(store);
    });

    private IMatrixSource Finish(ByteStore store) =>
        StoredDense.From(store, StoredDense.ShapeOf(header.Rows, header.Columns, header.Field, header.IsVector), Axis.Columns, _context);

    private IMatrixSource Unfold(ByteStore triangle)
    {
        using Storage storage = triangle.Take();
        LongArray<double> packed = storage.As<double>();
        long n = header.Rows;
        return _context.Stores.Create(n * n * _parts * sizeof(double)).Fill(store =>
        {
            double[] column = new double[n * _parts], signs = [header.Mirror.Real, header.Mirror.Imaginary];
            for (long j = 0; j < n; j++)
            {
                _context.Cancellation.ThrowIfCancellationRequested();
                for (long i = 0; i < n; i++)
                {
                    for (int part = 0; part < _parts; part++)
                        column[(i * _parts) + part] = i < j ? signs[part] * Stored(j, i, part) : i - j < Skipped ? 0 : Stored(i, j, part);
                }

                store.Append<double>(column);
            }

            return Finish(store);
        });

        double Stored(long i, long j, int part) => packed[(((j * (n - Skipped)) - (j * (j - 1) / 2) + i - j - Skipped) * _parts) + part];
    }

    private string Place(long entry)
    {
        if (entry >= header.Entries)
            return "";
        if (header.Symmetry == Symmetry.General)
            return $" at row {(entry % header.Rows) + 1}, column {(entry / header.Rows) + 1}";
        long column = 0;
        for (; entry >= header.Rows - Skipped - column; column++)
            entry -= header.Rows - Skipped - column;
        return $" at row {column + Skipped + entry + 1}, column {column + 1}";
    }

    private void Deliver(ByteStore store, ReadOnlySpan<double> values)
    {
        MatrixMarketReader.CheckCount(header, _entries += values.Length / _parts, ended: false, _context);
        store.Append(values);
    }

    private sealed class Parser(ArrayReader reader, ByteStore store) : IChunkParser
    {
        private readonly List<double> _values = [];

        /// <summary>A fault's row is known only once the chunks before it are counted.</summary>
        private (long Line, int Column, string Word)? _bad;

        public void Parse(ReadOnlySpan<byte> lines, long firstLine)
        {
            _values.Clear();
            WordCursor cursor = new(lines, firstLine, (byte)'%', reader._context);
            while (_bad is null && cursor.NextLine())
                ParseEntry(ref cursor);
        }

        public void Deliver()
        {
            reader.Deliver(store, CollectionsMarshal.AsSpan(_values));
            if (_bad is var (line, column, word))
                throw reader._context.Fault(line, column, word.Length == 0 ? "the imaginary part is missing" : CellText.Explain(word, reader.Place(reader._entries)));
        }

        private void ParseEntry(ref WordCursor cursor)
        {
            for (int part = 0; part < reader._parts; part++)
            {
                if (!cursor.TryNumber(out double value))
                {
                    _bad = (cursor.Line, part + 1, cursor.Word);
                    return;
                }

                _values.Add(value);
            }

            if (!cursor.AtLineEnd)
                throw cursor.Fault("an array has one entry on each line, column after column, in the field that the banner declares");
            cursor.EndLine();
        }
    }
}
