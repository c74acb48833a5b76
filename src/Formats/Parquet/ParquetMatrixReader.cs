using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>
/// Reads a Parquet file as a dense matrix. A column of lists or vectors of one length gives that many columns.
/// </summary>
internal sealed class ParquetMatrixReader
{
    private readonly ParquetInput _parquet;
    private readonly ReadContext _context;
    private readonly Field _field;
    private readonly List<ParquetField> _fields;

    /// <summary>How many numbers each field gives to a row.</summary>
    private readonly int[] _widths;

    private readonly long _rowNumbers;

    private ParquetMatrixReader(ParquetInput parquet, ReadContext context)
    {
        _parquet = parquet;
        _context = context;

        // Parquet has no complex type. Plumb writes the two parts as two columns, just as they lie in a row in memory.
        bool isComplex = parquet.Metadata(ParquetMatrixWriter.FieldKey) == "complex" && parquet.Fields.Count % 2 == 0;
        _fields = KeptFields(isComplex);
        _field = isComplex && _fields.Count % 2 == 0 ? Field.Complex : Field.Real;
        CheckNumeric();
        _fields.ForEach(field => field.NoteUnit(context, "--drop-columns"));
        PandasMetadata.NoteCounts(parquet, _fields, "--drop-columns");
        _widths = WidthsInFirstRow();
        _rowNumbers = _widths.Sum(width => (long)width);
        CheckSize();
    }

    /// <param name="input">The file.</param>
    /// <param name="keysToDrop">More names from --drop-columns, of Hive folders, which the file may hold too.</param>
    public static HeadedMatrix Read(InputFile input, string[] keysToDrop)
    {
        ReadContext context = input.Context;
        using ParquetInput parquet = ParquetInput.Open(input);
        if (parquet.Rows == 0 || parquet.Fields.Count == 0)
            throw context.NoRows("the table is empty");
        IEnumerable<string> heldKeys =
            ParquetField.NamesOf(parquet.Fields).Intersect(keysToDrop, StringComparer.OrdinalIgnoreCase);
        string[] dropped = [.. context.Options.DropColumns ?? [], .. heldKeys];
        ReadOptions options = context.Options with { DropColumns = dropped };
        ParquetMatrixReader reader = new(parquet, context with { Options = options });
        return new HeadedMatrix(reader.Read(), new(reader.Names));
    }

    private List<ParquetField> KeptFields(bool isComplex)
    {
        // The two parts of a complex column are dropped together, as the one column that they are.
        string[] names = ParquetField.NamesOf(_parquet.Fields);
        int parts = isComplex ? 2 : 1;
        SortedSet<int> dropped = DroppedColumns.Among(isComplex ? ComplexNames(names) : names, _context);
        List<ParquetField> fields = PandasIndex.Drop(_parquet);
        fields.RemoveAll(field => dropped.Contains((field.Number - 1) / parts));
        DroppedColumns.CheckSomeAreLeft(fields.Count, _context);
        return fields.Count > 0 ? fields : throw _context.Fault("the table has no columns besides its index");
    }

    private static string[] ComplexNames(string[] parts) =>
        [.. parts.Chunk(2).Select(pair => pair[0].Split(ParquetMatrixWriter.RealSuffix)[0])];

    private void CheckNumeric()
    {
        if (_fields.Find(field => !field.HoldsNumbers) is not { } other)
            return;
        string advice = other.Leaf.Kind == LeafKind.Text && other.Form == FieldForm.Plain
            ? ", or use plumb regress, which takes tables with text"
            : "";
        throw _context.Fault(
            $"column {other.Number}, {other.Name.Quoted()}, does not hold numbers but {other.Content}; "
            + $"leave it out with --drop-columns{advice}");
    }

    /// <summary>A sparse vector's zeros take no room in the file, but do in a dense matrix.</summary>
    private void CheckSize()
    {
        if (_parquet.VouchesFor((double)_parquet.Rows * _rowNumbers))
            return;
        throw _context.Fault(
            $"as a dense matrix, its {_parquet.Rows} rows of {_rowNumbers} numbers are more than the limit for a file "
            + "of its size; save sparse vectors as LIBSVM or .npz");
    }

    private int[] WidthsInFirstRow() => _parquet.RowGroups().Select(WidthsIn).First();

    private int[] WidthsIn(ParquetRowGroup rowGroup) => [.. _fields.Select(field => WidthOf(rowGroup, field))];

    private int WidthOf(ParquetRowGroup rowGroup, ParquetField field)
    {
        if (field.Form == FieldForm.Plain)
            return 1;
        using VectorCursor vectors = new(rowGroup, field);
        int width = vectors.NextRow().Length;
        return width > 0 ? width : throw Uneven(row: 1, field, "no numbers");
    }

    private string[] Names()
    {
        List<string> names = [];
        foreach ((string name, ParquetField field, int width) in ParquetField.NamesOf(_fields).Zip(_fields, _widths))
        {
            if (field.Form == FieldForm.Plain)
                names.Add(name);
            else
                names.AddRange(Enumerable.Range(1, width).Select(number => $"{name}[{number}]"));
        }

        return _field == Field.Complex ? ComplexNames([.. names]) : [.. names];
    }

    private IMatrixSource Read()
    {
        if (_rowNumbers % (int)_field != 0 || _rowNumbers > RowAssembler.MostRowNumbers)
            throw _context.Fault($"its rows of {_rowNumbers} numbers cannot be those of a matrix");
        long columns = _rowNumbers / (int)_field;
        bool flat = columns == 1 && _parquet.Metadata(ParquetMatrixWriter.FlatKey) != "false";
        MatrixShape shape = MatrixShape.Dense(_parquet.Rows, columns, _field, flat);
        return _context.Stores.Create(_parquet.Rows * _rowNumbers * sizeof(double)).DisposeOnFailure(store =>
        {
            foreach (ParquetRowGroup rowGroup in _parquet.RowGroups())
                AppendRowGroup(rowGroup, store);
            return StoredDense.From(store, shape, Axis.Rows, _context);
        });
    }

    /// <summary>A row group may be the whole file, so its fields wait in a store until they become rows.</summary>
    private void AppendRowGroup(ParquetRowGroup rowGroup, ByteStore store)
    {
        if (_fields is [{ } only])
        {
            AppendField(rowGroup, only, _widths[0], store);
            return;
        }

        using ByteStore waiting = _context.Stores.Create(rowGroup.Rows * _rowNumbers * sizeof(double));
        foreach ((ParquetField field, int width) in _fields.Zip(_widths))
            AppendField(rowGroup, field, width, waiting);
        new RowAssembler(_widths, _context.Cancellation).Append(waiting, rowGroup.Rows, store);
    }

    private void AppendField(ParquetRowGroup rowGroup, ParquetField field, int width, ByteStore store)
    {
        if (field.Form != FieldForm.Plain)
        {
            AppendVectors(rowGroup, field, width, store);
            return;
        }

        using ChunkCursor<double> numbers = rowGroup.Numbers(field, field.Leaf);
        while (numbers.Next())
        {
            if (FirstNotFinite(numbers.Values) is >= 0 and int entry)
                throw NotFinite(rowGroup.Top + numbers.First + entry + 1, field);
            store.Append(numbers.Values);
        }
    }

    private void AppendVectors(ParquetRowGroup rowGroup, ParquetField field, int width, ByteStore store)
    {
        using VectorCursor vectors = new(rowGroup, field);
        double[] window = new double[Math.Clamp(RowAssembler.WindowNumbers / width, 1, rowGroup.Rows) * width];
        int held = 0;
        for (long row = 1; row <= rowGroup.Rows; row++)
        {
            ReadOnlySpan<double> vector = vectors.NextRow();
            if (vector.Length != width)
                throw Uneven(vectors.Row, field, $"{vector.Length} numbers where row 1 has {width}");
            if (FirstNotFinite(vector) >= 0)
                throw NotFinite(vectors.Row, field);
            vector.CopyTo(window.AsSpan(held));
            held += width;
            if (held == window.Length || row == rowGroup.Rows)
            {
                store.Append<double>(window.AsSpan(0, held));
                held = 0;
            }
        }

        vectors.CheckEnd();
    }

    private static int FirstNotFinite(ReadOnlySpan<double> values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            if (!double.IsFinite(values[i]))
                return i;
        }

        return -1;
    }

    private InvalidInputException NotFinite(long row, ParquetField field) =>
        _context.Fault($"the value at row {row}, {field.Place} is missing or not finite");

    private InvalidInputException Uneven(long row, ParquetField field, string content) => _context.Fault(
        $"row {row}, {field.Place} has {content}, and a matrix needs lists of one length; "
        + "leave it out with --drop-columns");
}
