namespace Plumb.Formats;

/// <summary>Reads a column of lists, or of Spark's vectors, as a run of numbers for each row.</summary>
internal sealed class VectorCursor : IDisposable
{
    /// <summary>The "type" of a vector that lists only some of its entries. A dense one has 1.</summary>
    private const int SparseType = 0;

    private readonly ParquetRowGroup _rowGroup;
    private readonly ParquetField _field;
    private readonly Owned<ListCursor> _leaves;
    private double[] _filled = [];

    public VectorCursor(ParquetRowGroup rowGroup, ParquetField field)
    {
        _rowGroup = rowGroup;
        _field = field;
        _leaves = new Owned<ListCursor>().DisposeOnFailure(cursors =>
        {
            foreach (ParquetLeaf leaf in field.Leaves)
                cursors.Add(new ListCursor(rowGroup, field, leaf));
            return cursors;
        });
    }

    /// <summary>The file's row that was read last, from 1.</summary>
    public long Row => _rowGroup.Top + RowsRead;

    private long RowsRead { get; set; }

    public static InvalidInputException TooLong(ParquetRowGroup rowGroup, ParquetField field) =>
        rowGroup.File.Context.Fault(
            $"a row of the column {field.Name.Quoted()} has more than the limit of {Limits.TableColumns} numbers");

    /// <summary>The next row's numbers, which are valid until the next call.</summary>
    public ReadOnlySpan<double> NextRow()
    {
        RowsRead++;
        if (_leaves is not [{ } types, { } sizes, { } indexLists, { } valueLists])
            return _leaves[0].NextRow();
        bool isSparse = types.NextRow() is [SparseType];
        ReadOnlySpan<double> size = sizes.NextRow();
        ReadOnlySpan<double> indices = indexLists.NextRow();
        ReadOnlySpan<double> values = valueLists.NextRow();
        if (!isSparse)
            return values;
        if (size is not [>= 0 and double length] || indices.Length != values.Length)
            throw Unsound();
        return Fill(length, indices, values);
    }

    public void CheckEnd() => _leaves.ForEach(leaf => leaf.CheckEnd());

    public void Dispose() => _leaves.Dispose();

    private double[] Fill(double length, ReadOnlySpan<double> indices, ReadOnlySpan<double> values)
    {
        if (length > Limits.TableColumns)
            throw TooLong(_rowGroup, _field);
        Array.Resize(ref _filled, (int)length);
        Array.Clear(_filled);
        double previous = -1;
        for (int p = 0; p < indices.Length; p++)
        {
            bool ascendsWithin = double.IsInteger(indices[p]) && previous < indices[p] && indices[p] < _filled.Length;
            if (!ascendsWithin)
                throw Unsound();
            previous = indices[p];
            _filled[(int)previous] = values[p];
        }

        return _filled;
    }

    private InvalidInputException Unsound() => _rowGroup.File.Context.Fault(
        $"row {Row}, column {_field.Name.Quoted()}: the sparse vector's indices do not fit its size and its values");
}
