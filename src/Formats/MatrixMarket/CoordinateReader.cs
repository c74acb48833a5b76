using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>Reads the entries of a Matrix Market file in coordinate form.</summary>
internal sealed class CoordinateReader(MatrixMarketHeader header, TextInput text)
{
    private readonly ReadContext _context = text.Context;
    private long _entries;
    private bool _above;
    private bool _below;

    public IMatrixSource Read()
    {
        using TripletStore triplets = new(header.Field, 2 * Math.Min(header.Entries, int.MaxValue), _context);
        text.ParseRest(() => new Parser(this, header, triplets));
        MatrixMarketReader.CheckCount(header, _entries, ended: true, _context);
        if (_above && _below)
            _context.Note("the banner declares a symmetry, but both triangles have entries; each was mirrored, and added to any that stood there");
        IMatrixSource matrix = triplets.Finish(header.Rows, header.Columns);
        return header.IsVector ? Flatten(matrix) : matrix;
    }

    private IMatrixSource Flatten(IMatrixSource vector)
    {
        using (vector)
        {
            return _context.Stores.Create(header.Rows * (int)header.Field * sizeof(double)).Fill(store =>
            {
                foreach (LongArray<double> run in MatrixScan.Dense(vector, Axis.Rows, _context.Cancellation))
                    store.Append<double>(run.Span());
                return StoredDense.From(store, StoredDense.ShapeOf(header.Rows, 1, header.Field, flat: true), Axis.Rows, _context);
            });
        }
    }

    private sealed class Parser(CoordinateReader reader, MatrixMarketHeader header, TripletStore triplets) : IChunkParser
    {
        private readonly TripletBatch _batch = new(header.Field);
        private int _entries;
        private bool _above;
        private bool _below;

        public void Parse(ReadOnlySpan<byte> lines, long firstLine)
        {
            WordCursor cursor = new(lines, firstLine, (byte)'%', reader._context);
            for (_entries = 0; cursor.NextLine(); _entries++)
                ParseEntry(ref cursor);
        }

        public void Deliver()
        {
            MatrixMarketReader.CheckCount(header, reader._entries += _entries, ended: false, reader._context);
            (reader._above, reader._below) = (reader._above || _above, reader._below || _below);
            triplets.Append(_batch);
        }

        private static InvalidInputException BadIndex(in WordCursor cursor, string what, long most) => cursor.Fault(cursor.AtLineEnd
            ? $"the {what} index is missing; the line or the file is truncated"
            : $"the {what} index {ReadContext.Quote(cursor.Word)} is not a whole number from 1 to {most}");

        private static InvalidInputException BadValue(in WordCursor cursor, long row, long column) => cursor.Fault(cursor.NotANumber($" at row {row}, column {column}"));

        private static InvalidInputException Surplus(in WordCursor cursor) =>
            cursor.Fault($"{ReadContext.Quote(cursor.Word)} is more than an entry holds in the field that the banner declares");

        private void ParseEntry(ref WordCursor cursor)
        {
            long column = 1;
            double real = 1, imaginary = 0;
            if (!cursor.TryIndex(1, header.Rows, out long row))
                throw BadIndex(cursor, "row", header.Rows);
            if (!header.IsVector && !cursor.TryIndex(1, header.Columns, out column))
                throw BadIndex(cursor, "column", header.Columns);
            if ((!header.IsPattern && !cursor.TryNumber(out real)) || (header.Field == Field.Complex && !cursor.TryNumber(out imaginary)))
                throw BadValue(cursor, row, column);
            if (!cursor.AtLineEnd)
                throw Surplus(cursor);
            _batch.Add((int)row - 1, (int)column - 1, real, imaginary);
            if (header.Symmetry != Symmetry.General)
                Mirror((int)row - 1, (int)column - 1, real, imaginary);
            cursor.EndLine();
        }

        private void Mirror(int row, int column, double real, double imaginary)
        {
            (_above, _below) = (_above || row < column, _below || row > column);
            if (row != column)
                _batch.Add(column, row, header.Mirror.Real * real, header.Mirror.Imaginary * imaginary);
        }
    }
}
