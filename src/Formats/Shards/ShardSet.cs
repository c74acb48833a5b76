using Plumb.Data;

namespace Plumb.Formats;

/// <summary>The matrices of one file or of several shards, on their way to being one.</summary>
internal sealed class ShardSet(ReadContext context, bool keepLabels) : IDisposable
{
    private readonly List<string> _names = [];
    private Owned<IMatrixSource> _matrices = [];

    /// <summary>What has read the shards, if they are LIBSVM.</summary>
    public LibsvmReader? Libsvm { get; private set; }

    public bool IsEmpty => _names.Count == 0;

    public void Add(DataFile file)
    {
        if (IsEmpty && file.Kind == ContentKind.Libsvm)
            Libsvm = new LibsvmReader(context, keepLabels);
        _names.Add(file.Input.Context.Name);

        // A LIBSVM shard of labels alone looks like a plain list.
        bool fitsFirstShard = Libsvm is null
            ? file.Kind != ContentKind.Libsvm
            : file.Kind is ContentKind.Libsvm or ContentKind.Delimited;
        if (!fitsFirstShard)
            throw file.Input.Context.Fault("LIBSVM shards cannot be joined with shards of another format");
        if (Libsvm is null)
            _matrices.Add(file.ReadMatrix());
        else
            Libsvm.Add(file.Text);
    }

    /// <summary>The whole matrix, which the caller disposes.</summary>
    public IMatrixSource Join()
    {
        if (Libsvm is not null)
        {
            context.Note("read the features of the LIBSVM data as the matrix, without the labels");
            return Libsvm.Finish(axis: null, Limits.SparseSide);
        }

        IMatrixSource whole = _matrices is [{ } only] ? only : new ShardedSource(_matrices, _names, context);
        _matrices = [];
        return whole;
    }

    public void Dispose()
    {
        _matrices.Dispose();
        Libsvm?.Dispose();
    }
}
