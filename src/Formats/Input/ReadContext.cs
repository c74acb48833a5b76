using System.Runtime.CompilerServices;
using System.Text;

namespace Plumb.Formats;

/// <summary>One file's name in messages, with the settings under which it is read.</summary>
internal sealed record ReadContext(
    string Name,
    ReadOptions Options,
    StoreFactory Stores,
    CancellationToken Cancellation)
{
    /// <summary>Where the notes wait, if the input has several files.</summary>
    public ShardNotes? ShardNotes { get; init; }

    public int Threads => Math.Max(1, Options.Threads ?? Environment.ProcessorCount);

    /// <summary>For work that stores nothing, and is soon done.</summary>
    public static ReadContext Named(string name, ReadOptions? options = null) =>
        new(name, options ?? ReadOptions.Default, StoreFactory.Memory, default);

    public InvalidInputException Fault(string cause, Exception? inner = null) =>
        new($"{Name}: {cause}".ReplaceLineEndings(" "), inner);

    public InvalidInputException Fault(long line, string cause) => Fault($"line {line}: {cause}");

    public InvalidInputException Fault(long line, int column, string cause) =>
        Fault($"line {line}, column {column}: {cause}");

    /// <summary>The fault of a file without data, which as one shard among others does no harm.</summary>
    public InvalidInputException NoRows(string cause) => Fault(cause, new NoRowsException());

    /// <param name="note">What the user is told.</param>
    /// <param name="kind">The note as the caller's source spells it, which is the same whatever values fill it.</param>
    public void Note(string note, [CallerArgumentExpression(nameof(note))] string kind = "")
    {
        if (ShardNotes is null)
            Options.OnNote?.Invoke($"{Name}: {note}");
        else
            ShardNotes.Add(Name, kind, note);
    }

    /// <summary>Runs a reader, and puts this file's name to what the system or a decompressor refuses.</summary>
    public T Guard<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception exception) when (Explain(exception) is { } cause)
        {
            throw Fault(cause, exception);
        }
    }

    public void Guard(Action read) => Guard(() =>
    {
        read();
        return true;
    });

    private static string? Explain(Exception exception) => exception switch
    {
        FileNotFoundException or DirectoryNotFoundException => "no such file",
        UnauthorizedAccessException => "permission denied",
        EndOfStreamException => "the file is truncated",
        InvalidDataException => "the compressed data is damaged or truncated",
        DecoderFallbackException =>
            "the text is truncated, or not in the encoding that it was read in; name the right one with --encoding",
        OutOfMemoryException =>
            "the data does not fit in this machine's memory; use --cluster, or a .npy file of float64, which is mapped",
        IOException => exception.Message,
        _ => null,
    };
}
