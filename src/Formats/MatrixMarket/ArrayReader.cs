using System.Runtime.InteropServices;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>
/// Reads the entries of a Matrix Market array: one a line, column after column, and with a symmetry only the lower
/// triangle.
/// </summary>
internal sealed class ArrayReader(MatrixMarketHeader header, TextInput text)
{
    private readonly ReadContext _context = text.Context;
    private readonly int _components = (int)header.Field;
    private long _entries;

    /// <summary>How far below the diagonal a triangle's columns start. A skew matrix's diagonal is zero.</summary>
    private int DiagonalGap => header.Symmetry == Symmetry.Skew ? 1 : 0;

    public IMatrixSource Read()
    {
        // Where the file's size is unknown, nothing vouches for the declared count.
        long? reserveBytes = text.Length is null ? null : header.Entries * _components * sizeof(double);
        return _context.Stores.Create(reserveBytes).DisposeOnFailure(store =>
        {
            text.ParseRest(() => new Parser(this, store));
            header.CheckNoFewer(_entries, _context);
            return header.Symmetry == Symmetry.General ? Finish(store) : Unfold(store);
        });
    }

    private IMatrixSource Finish(ByteStore store)
    {
        var shape = MatrixShape.Dense(header.Rows, header.Columns, header.Field, flat: header.IsVector);
        return StoredDense.From(store, shape, Axis.Columns, _context);
    }

    private IMatrixSource Unfold(ByteStore triangleStore)
    {
        using Storage triangle = triangleStore.Take();
        long n = header.Rows;
        return _context.Stores.Create(n * n * _components * sizeof(double)).DisposeOnFailure(store =>
        {
            double[] column = new double[n * _components];
            for (long j = 0; j < n; j++)
            {
                _context.Cancellation.ThrowIfCancellationRequested();
                UnfoldColumn(triangle.As<double>(), j, column);
                store.Append<double>(column);
            }

            return Finish(store);
        });
    }

    private void UnfoldColumn(LongArray<double> triangle, long j, double[] column)
    {
        ReadOnlySpan<double> signs = [header.Mirror.Real, header.Mirror.Imaginary];
        for (long i = 0; i < header.Rows; i++)
        {
            for (int component = 0; component < _components; component++)
            {
                ref double target = ref column[(i * _components) + component];
                if (i < j)
                    target = signs[component] * triangle[PlaceInTriangle(j, i) + component];
                else if (i < j + DiagonalGap)
                    target = 0;
                else
                    target = triangle[PlaceInTriangle(i, j) + component];
            }
        }
    }

    /// <summary>Where the real part of the entry in row i and column j is stored.</summary>
    private long PlaceInTriangle(long i, long j)
    {
        // Each column is one shorter than the one before.
        long inEarlierColumns = (j * (header.Rows - DiagonalGap)) - (j * (j - 1) / 2);
        long above = i - j - DiagonalGap;
        return (inEarlierColumns + above) * _components;
    }

    /// <summary>Where the file's entry of this number, from 0, stands in the matrix, for a message.</summary>
    private string DescribePlace(long entry)
    {
        if (entry >= header.Entries)
            return "";
        if (header.Symmetry == Symmetry.General)
            return $" at row {(entry % header.Rows) + 1}, column {(entry / header.Rows) + 1}";
        long column = 0;
        for (long height = header.Rows - DiagonalGap; entry >= height; height--)
        {
            entry -= height;
            column++;
        }

        return $" at row {column + DiagonalGap + entry + 1}, column {column + 1}";
    }

    private void Append(ByteStore store, ReadOnlySpan<double> values)
    {
        _entries += values.Length / _components;
        header.CheckNoMore(_entries, _context);
        store.Append(values);
    }

    /// <summary>A word, in the next entry to be appended, that is not a number.</summary>
    private InvalidInputException NotANumber(long line, int column, string word)
    {
        string cause = word.Length == 0
            ? "the imaginary part is missing"
            : CellText.Explain(word, DescribePlace(_entries));
        return _context.Fault(line, column, cause);
    }

    private sealed class Parser(ArrayReader reader, ByteStore store) : IChunkParser
    {
        private const string TooManyWords =
            "an array has one entry on each line, column after column, in the field that the banner declares";

        private readonly List<double> _values = [];

        /// <summary>A fault's row is known only once the chunks before it are counted.</summary>
        private (long Line, int Column, string Word)? _bad;

        public void Parse(ReadOnlySpan<byte> lines, long firstLine)
        {
            _values.Clear();
            WordCursor cursor = new(lines, firstLine, MatrixMarketHeader.Comment, reader._context);
            while (_bad is null && cursor.NextLine())
                ParseEntry(ref cursor);
        }

        public void Deliver()
        {
            reader.Append(store, CollectionsMarshal.AsSpan(_values));
            if (_bad is var (line, column, word))
                throw reader.NotANumber(line, column, word);
        }

        private void ParseEntry(ref WordCursor cursor)
        {
            for (int component = 0; component < reader._components; component++)
            {
                if (!cursor.TryNumber(out double value))
                {
                    _bad = (cursor.Line, component + 1, cursor.Word);
                    return;
                }

                _values.Add(value);
            }

            if (!cursor.AtLineEnd)
                throw cursor.Fault(TooManyWords);
            cursor.EndLine();
        }
    }
}
