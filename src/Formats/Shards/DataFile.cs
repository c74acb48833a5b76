using Plumb.Data;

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

    private DataFile(InputFile input)
    {
        Input = input;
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

    public ContentKind Kind { get; }

    public TextInput Text => _text ?? throw new InvalidOperationException("The file is not text.");

    /// <summary>Opens each shard in turn, under its own name in messages.</summary>
    public static void ForEach(IReadOnlyList<string> shards, ReadContext whole, Action<DataFile> read)
    {
        foreach (string path in shards)
        {
            ReadContext context = shards.Count == 1 ? whole : whole with { Name = ShardName(path, whole.Options) };
            context.Cancellation.ThrowIfCancellationRequested();
            context.Guard(() =>
            {
                using InputFile input = new(path, context);
                using DataFile file = new(input);
                read(file);
            });
        }
    }

    /// <summary>The context of all the shards together.</summary>
    public static ReadContext ContextOf(
        IReadOnlyList<string> shards, ReadOptions options, StoreFactory stores, CancellationToken cancellation)
    {
        ArgumentOutOfRangeException.ThrowIfZero(shards.Count);
        string name = shards switch
        {
            [FileNames.StandardInput] => "standard input",
            [string only] => only,
            _ => $"{shards[0]} and {shards.Count - 1} more",
        };
        return new ReadContext(options.DisplayName ?? name, options, stores, cancellation);
    }

    /// <summary>Any format but LIBSVM, whose shards are read together.</summary>
    public IMatrixSource ReadMatrix() => Kind switch
    {
        ContentKind.Npy => NpyReader.Read(Input),
        ContentKind.Npz => NpzReader.Read(Input),
        ContentKind.Parquet => ParquetMatrixReader.Read(Input),
        ContentKind.MatrixMarket => MatrixMarketReader.Read(Text),
        _ => DelimitedMatrixReader.Read(Text),
    };

    public void Dispose() => _text?.Dispose();

    private static string ShardName(string path, ReadOptions options) =>
        options.DisplayName is { } name ? $"{name} ({Path.GetFileName(path)})" : path;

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
