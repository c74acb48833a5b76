using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>Reads the entries of a Matrix Market file in coordinate form.</summary>
internal sealed class CoordinateReader(MatrixMarketHeader header, TextInput text)
{
    private readonly ReadContext _context = text.Context;
    private long _entries;
    private bool _hasUpper;
    private bool _hasLower;

    public IMatrixSource Read()
    {
        // Each entry may have a mirror image.
        long mostEntries = 2 * Math.Min(header.Entries, int.MaxValue);
        using TripletStore triplets = new(header.Field, mostEntries, _context);
        text.ParseRest(() => new Parser(this, header, triplets));
        header.CheckNoFewer(_entries, _context);
        if (_hasUpper && _hasLower)
        {
            _context.Note(
                "the banner declares a symmetry, but both triangles have entries; "
                + "each was mirrored, and added to any that stood there");
        }

        IMatrixSource matrix = triplets.Finish(header.Rows, header.Columns);
        if (!header.IsVector)
            return matrix;
        using (matrix)
            return ToDenseList(matrix);
    }

    private IMatrixSource ToDenseList(IMatrixSource vector)
    {
        var shape = MatrixShape.Dense(header.Rows, 1, header.Field, flat: true);
        return _context.Stores.Create(header.Rows * (int)header.Field * sizeof(double)).DisposeOnFailure(store =>
        {
            foreach (LongArray<double> run in DenseScan.Runs(vector, Axis.Rows, _context.Cancellation))
                store.Append<double>(run.Span());
            return StoredDense.From(store, shape, Axis.Rows, _context);
        });
    }

    private sealed class Parser(CoordinateReader reader, MatrixMarketHeader header, TripletStore triplets)
        : IChunkParser
    {
        private readonly TripletBatch _batch = new(header.Field);
        private int _entries;
        private bool _hasUpper;
        private bool _hasLower;

        public void Parse(ReadOnlySpan<byte> lines, long firstLine)
        {
            _entries = 0;
            WordCursor cursor = new(lines, firstLine, MatrixMarketHeader.Comment, reader._context);
            while (cursor.NextLine())
            {
                ParseEntry(ref cursor);
                _entries++;
            }
        }

        public void Deliver()
        {
            reader._entries += _entries;
            header.CheckNoMore(reader._entries, reader._context);
            reader._hasUpper |= _hasUpper;
            reader._hasLower |= _hasLower;
            triplets.Append(_batch);
        }

        private static InvalidInputException BadIndex(in WordCursor cursor, string what, long most)
        {
            if (cursor.AtLineEnd)
                return cursor.Fault($"the {what} index is missing; the line or the file is truncated");
            return cursor.Fault($"the {what} index {cursor.Word.Quoted()} is not a whole number from 1 to {most}");
        }

        private static InvalidInputException BadValue(in WordCursor cursor, long row, long column) =>
            cursor.Fault(cursor.NotANumber($" at row {row}, column {column}"));

        private static InvalidInputException Surplus(in WordCursor cursor) =>
            cursor.Fault($"{cursor.Word.Quoted()} is more than an entry holds in the field that the banner declares");

        private void ParseEntry(ref WordCursor cursor)
        {
            // What a vector, a pattern and a real matrix leave out.
            long column = 1;
            double real = 1;
            double imaginary = 0;
            if (!cursor.TryIndex(1, header.Rows, out long row))
                throw BadIndex(cursor, "row", header.Rows);
            if (!header.IsVector && !cursor.TryIndex(1, header.Columns, out column))
                throw BadIndex(cursor, "column", header.Columns);
            if (!header.IsPattern && !cursor.TryNumber(out real))
                throw BadValue(cursor, row, column);
            if (header.Field == Field.Complex && !cursor.TryNumber(out imaginary))
                throw BadValue(cursor, row, column);
            if (!cursor.AtLineEnd)
                throw Surplus(cursor);
            _batch.Add((int)row - 1, (int)column - 1, real, imaginary);
            if (header.Symmetry != Symmetry.General)
                AddMirrorImage((int)row - 1, (int)column - 1, real, imaginary);
            cursor.EndLine();
        }

        private void AddMirrorImage(int row, int column, double real, double imaginary)
        {
            _hasUpper |= row < column;
            _hasLower |= row > column;
            if (row != column)
                _batch.Add(column, row, header.Mirror.Real * real, header.Mirror.Imaginary * imaginary);
        }
    }
}
