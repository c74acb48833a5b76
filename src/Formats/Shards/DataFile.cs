namespace Plumb.Formats;

internal enum ContentKind
{
    Npy,
    Npz,
    Parquet,
    MatrixMarket,
    Libsvm,
    Delimited,
}

/// <summary>An open file whose format has been told from its content.</summary>
internal sealed class DataFile : IDisposable
{
    private readonly TextInput? _text;
    private readonly string[] _keysToDrop;

    private DataFile(InputFile input, FolderCell[] cells, string[] keysToDrop)
    {
        _keysToDrop = keysToDrop;
        Input = input;
        Cells = cells;
        if (input.Container == Container.Text)
            _text = new TextInput(input);
        Kind = input.Container switch
        {
            Container.Npy => ContentKind.Npy,
            Container.Zip => ContentKind.Npz,
            Container.Parquet => ContentKind.Parquet,
            _ => Identify(Text),
        };
    }

    public InputFile Input { get; }

    /// <summary>What the names of its Hive folders say of all its rows.</summary>
    public FolderCell[] Cells { get; }

    public ContentKind Kind { get; }

    public TextInput Text => _text ?? throw new InvalidOperationException("The file is not text.");

    /// <summary>Opens each shard in turn, under its own name in messages. Some may have no rows, but not all.</summary>
    public static void ForEach(IReadOnlyList<Shard> shards, ReadContext whole, Action<DataFile> read)
    {
        Shard.CheckKeys(shards);
        if (shards is [{ } only])
        {
            Read(only, whole, read);
            return;
        }

        int empty = 0;
        foreach (Shard shard in shards)
        {
            if (!TryRead(shard, whole with { Name = ShardName(shard, whole.Options) }, read))
                empty++;
        }

        if (empty == shards.Count)
            throw whole.Fault("none of the shards has any rows");
    }

    /// <summary>The context of all the shards together. The caller disposes its notes.</summary>
    public static ReadContext ContextOf(
        IReadOnlyList<Shard> shards, ReadOptions options, StoreFactory stores, CancellationToken cancellation)
    {
        ArgumentOutOfRangeException.ThrowIfZero(shards.Count);
        string name = shards switch
        {
            [{ Path: FileNames.StandardInput }] => "standard input",
            [{ } only] => only.Path,
            _ => $"{shards[0].Path} and {shards.Count - 1} more",
        };
        return new ReadContext(options.DisplayName ?? name, options, stores, cancellation)
        {
            ShardNotes = shards.Count > 1 ? new ShardNotes(options.OnNote) : null,
        };
    }

    /// <summary>Any format but LIBSVM, whose shards are read together.</summary>
    public HeadedMatrix ReadMatrix() => Kind switch
    {
        ContentKind.Npy => new(NpyReader.Read(Input)),
        ContentKind.Npz => new(NpzReader.Read(Input)),
        ContentKind.Parquet => ParquetMatrixReader.Read(Input, _keysToDrop),
        ContentKind.MatrixMarket => new(MatrixMarketReader.Read(Text)),
        _ => DelimitedMatrixReader.Read(Text),
    };

    public void Dispose() => _text?.Dispose();

    private static string ShardName(Shard shard, ReadOptions options) => options.DisplayName is { } name
        ? $"{name} ({Path.Join(shard.Partition, Path.GetFileName(shard.Path))})"
        : shard.Path;

    /// <summary>False for a shard without rows.</summary>
    private static bool TryRead(Shard shard, ReadContext context, Action<DataFile> read)
    {
        bool isParquet = false;
        try
        {
            Read(shard, context, file =>
            {
                isParquet = file.Kind == ContentKind.Parquet;
                read(file);
            });
            return true;
        }
        catch (InvalidInputException refusal) when (refusal.InnerException is NoRowsException)
        {
            // A Parquet file says itself that it is whole. Any other may be what a failed writer left.
            if (!isParquet)
                context.Note("passed over this shard, which has no rows");
            return false;
        }
    }

    private static void Read(Shard shard, ReadContext context, Action<DataFile> read)
    {
        context.Cancellation.ThrowIfCancellationRequested();
        FolderCell[] cells = shard.Cells;

        // A key of the folders need not be a column of the file, so it is no name that a reader must find.
        ILookup<bool, string> dropped =
            (context.Options.DropColumns ?? []).ToLookup(name => Array.Exists(cells, cell => cell.HasKey(name)));
        if (dropped[true].Any())
            context = context with { Options = context.Options with { DropColumns = [.. dropped[false]] } };
        context.Guard(() =>
        {
            using InputFile input = new(shard.Path, context);
            using DataFile file = new(input, cells, keysToDrop: [.. dropped[true]]);
            read(file);
        });
    }

    private static ContentKind Identify(TextInput text)
    {
        ReadOnlySpan<byte> lines = text.Peek();

        // Without its banner, a Matrix Market file would pass for a dense matrix of three columns.
        if (MatrixMarketBanner.IsAhead(lines) || text.Extension is ".mtx" or ".mm")
            return ContentKind.MatrixMarket;
        if (text.Extension is ".libsvm" or ".svm" or ".svmlight")
            return ContentKind.Libsvm;
        if (text.Context.Options.Delimiter is not null)
            return ContentKind.Delimited;
        return LibsvmReader.IsAhead(lines, text.Context) ? ContentKind.Libsvm : ContentKind.Delimited;
    }
}
