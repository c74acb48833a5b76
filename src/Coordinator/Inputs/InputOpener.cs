using Plumb.Api;
using Plumb.Coordinator.Engine;
using Plumb.Coordinator.Settings;
using Plumb.Coordinator.State;
using Plumb.Data;
using Plumb.Formats;
using Plumb.Kernels;
using Plumb.Method;
using Plumb.Problem;
using Plumb.Protocol;

namespace Plumb.Coordinator.Inputs;

/// <summary>
/// Opens uploads and shared files. Its errors name a file as its sender knows it, not by its place on this disk.
/// </summary>
internal sealed class InputOpener(StateDirectory state, DataRoot? dataRoot)
{
    public DataRoot Root => dataRoot ?? throw new InvalidInputException(
        "the coordinator has no --data-root, so it takes no paths; upload the file, or use @NAME");

    /// <summary>Throws unless the uploads are as they were received.</summary>
    public void Verify(InputRecord input, CancellationToken cancellation)
    {
        foreach (StoredFile file in input.Files())
            state.Files.Verify(file, Remedy(input), cancellation);
    }

    public OpenedInput Open(InputRecord input, ReadOptions options, CancellationToken cancellation)
    {
        if (input.Operator is { } address)
            return new(input.Label, new DataOrigin.Operator(address));
        if (input.SharedPath is { } path)
            return new(input.Label, new DataOrigin.Shared(path, RenamingNotes(options, input)));

        IMatrixSource source = Renaming(input, () => OpenUploads(input, options, cancellation));
        (string Path, long Bytes)[] files = [.. input.Files().Select(file => (state.Files.PathOf(file), file.Bytes))];
        CheckedSource checkedSource = new(source, files, Remedy(input));
        return new(input.Label, new DataOrigin.Streamed(checkedSource));
    }

    public OpenedInput Open(DirectInput input, ReadOptions options, CancellationToken cancellation)
    {
        if (input.Bytes is not { } bytes)
            return Open(input.Record, options, cancellation);
        string label = input.Record.Label;
        IMatrixSource source = input.Record.IsJson
            ? ParseJson(bytes, label, options)
            : MatrixFile.ReadNpy(bytes, label, options);
        return new(label, new DataOrigin.Streamed(source));
    }

    /// <summary>The whole of a short operand, one vector in each row.</summary>
    public DenseView ReadWhole(OpenedInput input, OperandPlan operand, CancellationToken cancellation)
    {
        if (input.Origin is DataOrigin.Streamed streamed)
            return operand.CopyFrom(streamed.Source);

        // Only the matrix can be an operator.
        var shared = (DataOrigin.Shared)input.Origin;
        using IMatrixSource source = Renaming(new(input.Label), () => OpenShared(shared, cancellation));
        return operand.CopyFrom(source);
    }

    /// <summary>The size of a shared input's files. Throws if there are none, or one lies outside the root.</summary>
    public long SharedBytes(InputRecord input)
    {
        if (input.SharedPath is not { } path)
            return 0;
        return Renaming(input, () => Root.Expand(path).Sum(shard => new FileInfo(shard.Path).Length));
    }

    /// <summary>Throws if shared files have changed since they had this stamp.</summary>
    public void CheckUnchanged(InputRecord input, long stamp)
    {
        if (input.SharedPath is not { } path)
            return;
        IReadOnlyList<Shard> shards = Renaming(input, () => Root.Expand(path));

        // Readers of edition 0 knew no partitions, and so their stamps have none.
        IEnumerable<Shard> bare = shards.Select(shard => new Shard(shard.Path));
        if (FileStamp.Of(shards) != stamp && FileStamp.Of(bare) != stamp)
            throw new InvalidInputException($"{input.Label}: the file has changed since the cluster first read it");
    }

    public Factor ReadFactor(InputRecord input)
    {
        string path = input.SharedPath is { } shared ? Root.Resolve(shared) : state.Files.PathOf(input.Uploads[0].File);
        try
        {
            if (!File.Exists(path))
                throw new InvalidInputException("no such file");
            using FileStream file = File.OpenRead(path);
            return FactorFile.Read(file);
        }
        catch (InvalidInputException error)
        {
            throw new InvalidInputException($"{input.Label}: {error.Message}", error);
        }
    }

    private static string Remedy(InputRecord input) => $"send {input.Label} again";

    private static IMatrixSource ReadJson(string path, string label, ReadOptions options)
    {
        if (new FileInfo(path).Length > ServiceLimits.JsonVectorBytes)
        {
            throw new ProblemException(ProblemDocument.TooLarge(
                $"JSON may have at most {ByteSize.Format(ServiceLimits.JsonVectorBytes)}; send larger data as .npy"));
        }
        return ParseJson(File.ReadAllBytes(path), label, options);
    }

    private static IMatrixSource ParseJson(ArraySegment<byte> json, string label, ReadOptions options)
    {
        if (options.DropColumns is [_, ..])
            throw new InvalidInputException($"{label}: columns are dropped from files, not from a JSON array");
        DenseData array;
        try
        {
            array = JsonVectors.Parse(json);
        }
        catch (InvalidInputException error)
        {
            throw new InvalidInputException($"{label}: {error.Message}", error);
        }
        return MarkedEntries.Refuse(array, ReadContext.Named(label, options));
    }

    private IMatrixSource OpenUploads(InputRecord input, ReadOptions options, CancellationToken cancellation)
    {
        Shard[] shards = [.. input.Uploads.Select(ShardOf)];
        if (input.IsJson)
            return ReadJson(shards[0].Path, input.Label, options);

        string? displayName = shards.Length == 1 ? input.Uploads[0].Label : null;
        ReadOptions named = RenamingNotes(options, input) with { DisplayName = displayName };
        return MatrixFile.Open(shards, named, state.Scratch, cancellation);
    }

    private Shard ShardOf(Upload upload) => new(state.Files.PathOf(upload.File), upload.Partition ?? "");

    /// <summary>A node has opened it too, and has passed its notes on.</summary>
    private IMatrixSource OpenShared(DataOrigin.Shared shared, CancellationToken cancellation) =>
        MatrixFile.Open(Root.Expand(shared.Path), shared.Options with { OnNote = null }, state.Scratch, cancellation);

    private ReadOptions RenamingNotes(ReadOptions options, InputRecord input) =>
        options with { OnNote = note => options.OnNote?.Invoke(Rename(note, input)) };

    private T Renaming<T>(InputRecord input, Func<T> open)
    {
        try
        {
            return open();
        }
        catch (InvalidInputException error)
        {
            throw new InvalidInputException(Rename(error.Message, input), error);
        }
    }

    /// <summary>Replaces this disk's paths by the uploads' labels, or by addresses under the data root.</summary>
    private string Rename(string message, InputRecord input)
    {
        if (input.Uploads.Count == 0 && dataRoot is not null)
        {
            string rootPrefix = dataRoot.Folder + Path.DirectorySeparatorChar;
            return message.Replace(rootPrefix, Submission.DataPrefix, StringComparison.Ordinal);
        }

        foreach (Upload upload in input.Uploads)
            message = message.Replace(state.Files.PathOf(upload.File), upload.Label, StringComparison.Ordinal);
        return message;
    }
}
