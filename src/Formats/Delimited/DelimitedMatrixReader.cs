using System.Runtime.InteropServices;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>
/// Reads CSV, TSV or space-separated text as a dense matrix. It is real until a complex cell turns up.
/// </summary>
internal sealed partial class DelimitedMatrixReader : IDisposable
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
}
