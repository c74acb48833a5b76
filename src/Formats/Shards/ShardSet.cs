using Plumb.Data;

namespace Plumb.Formats;

/// <summary>The matrices of one file or of several shards, on their way to being one.</summary>
internal sealed class ShardSet(ReadContext context, bool keepLabels) : IDisposable
{
    private readonly List<string> _names = [];
    private readonly List<FolderCell[]> _cells = [];
    private readonly List<Lazy<string[]>?> _headers = [];
    private Owned<IMatrixSource> _matrices = [];

    /// <summary>What has read the shards, if they are LIBSVM.</summary>
    public LibsvmReader? Libsvm { get; private set; }

    public bool IsEmpty => _names.Count == 0;

    public void Add(DataFile file)
    {
        if (IsEmpty && file.Kind == ContentKind.Libsvm)
            Libsvm ??= new LibsvmReader(context, keepLabels);

        // A LIBSVM shard of labels alone looks like a plain list.
        bool fitsFirstShard = Libsvm is null
            ? file.Kind != ContentKind.Libsvm
            : file.Kind is ContentKind.Libsvm or ContentKind.Delimited;
        if (!fitsFirstShard)
            throw file.Input.Context.Fault("LIBSVM shards cannot be joined with shards of another format");
        if (Libsvm is null)
        {
            HeadedMatrix matrix = file.ReadMatrix();
            _matrices.Add(matrix.Source);
            _headers.Add(matrix.Names);
        }
        else
        {
            Libsvm.Add(file.Text);
        }

        _names.Add(file.Input.Context.Name);
        _cells.Add(file.Cells);
        if (Libsvm is not null && _names.Count == 1)
            FolderColumns.ValuesOf(_cells, header: null, takesKeys: false, context);
    }

    /// <summary>The whole matrix, which the caller disposes.</summary>
    public IMatrixSource Join()
    {
        if (Libsvm is not null)
        {
            context.Note("read the features of the LIBSVM data as the matrix, without the labels");
            return Libsvm.Finish(axis: null, Limits.SparseSide);
        }

        Axis along = _names.Count > 1 || _cells[0].Length > 0 ? Arrange() : Axis.Rows;
        IMatrixSource whole = _matrices is [{ } only] ? only : new ShardedSource(_matrices, _names, along, context);
        _matrices = [];
        return whole;
    }

    public void Dispose()
    {
        _matrices.Dispose();
        Libsvm?.Dispose();
    }

    /// <summary>Chooses the axis, and gives shards that go one below another the same columns.</summary>
    private Axis Arrange()
    {
        string[]?[] names = [.. _headers.Select(header => header?.Value)];
        ShardHeaders headers = new(_names, names, context);
        bool isTable = Array.TrueForAll(names, header => header is not null);
        bool isOneTable = isTable && (_cells[0].Length > 0 || headers.NameTheSameColumns());
        MatrixShape[] shapes = [.. _matrices.Select(matrix => matrix.Shape)];
        Axis along = ShardAxis.Given(context.Options)
            ?? (isOneTable || shapes.Length == 1 ? Axis.Rows : ShardAxis.Guess(shapes, context));

        // A right-hand side or weights would be turned into two.
        bool takesKeys = isTable && along == Axis.Rows && !context.Options.HoldsVectors;
        List<double>[] constants = FolderColumns.ValuesOf(_cells, names[0], takesKeys, context);
        if (along == Axis.Columns)
        {
            headers.NoteSharedName();
            if (context.Options.DropColumns is [_, ..])
                context.Note("the shards stand side by side, and --drop-columns applied to each of them");
            return along;
        }

        foreach ((int shard, int[]? order) in headers.Orders().Index())
        {
            if (order is null && constants[shard].Count == 0)
                continue;
            using IMatrixSource asRead = _matrices[shard];
            _matrices[shard] = RearrangedShard.Copy(asRead, order, constants[shard], context);
        }

        return along;
    }
}
